/* A program's own versions of library functions win, beside the library's other functions. */

#include <stdio.h>
#include <string.h>

int errno = 3;

char *strcpy(char *to, const char *from) { return *to = *from + 1, to; }

int puts(const char *text) { return printf("<%s>", text); }

int main(void) {
  char text[4] = "";
  fputs("own ", stdout);
  return puts(strcat(strcpy(text, "a"), "c")) - errno;
}
