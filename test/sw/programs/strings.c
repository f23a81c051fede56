/* string.h, ctype.h and sorting, on random strings at every alignment. */

#define _GNU_SOURCE
#include <ctype.h>
#include <stdlib.h>

#include "random.h"

static int sign(int x) { return (x > 0) - (x < 0); }

static int offset(const void *found, const char *text) { return found ? (char *)found - text : -1; }

static char *random_text(char *buffer, unsigned longest) {
  char *text = buffer + below(4);
  unsigned length = below(longest);
  for (unsigned i = 0; i < length; i++) text[i] = "aAb,\xe9"[below(5)];
  text[length] = '\0';
  return text;
}

static void search(const char *a, const char *b, size_t n) {
  printf("%zu %zu %zu %zu ", strlen(a), strnlen(a, n), strspn(a, b), strcspn(a, b));
  printf("%d %d %d ", sign(strcmp(a, b)), sign(strncmp(a, b, n)), sign(memcmp(a, b, n)));
  printf("%d %d ", sign(strcasecmp(a, b)), sign(strncasecmp(a, b, n)));
  printf("%d %d ", offset(strchr(a, *b), a), offset(strrchr(a, *b), a));
  printf("%d %d ", offset(strstr(a, b), a), offset(strpbrk(a, b), a));
  printf("%d\n", offset(memchr(a, *b, n), a));
}

static void change(char *a, const char *b, size_t n) {
  _Alignas(8) unsigned char area[128];
  char *to = (char *)area + below(16);
  for (int i = 0; i < 128; i++) area[i] = i + 1;
  size_t length = below(60);

  switch (below(7)) {
  case 0: memmove(to, area + below(16), length); break;
  case 1: *(char *)mempcpy(to, area + 64 + below(4), length) = 0; break;
  case 2: memset(to, 0x1a5, length); break;
  case 3: strncpy(to, a, n); break;
  case 4: strncat(strcat(strcpy(to, a), b), a, n); break;
  case 5: *stpcpy(to, strndup(strdup(a), n)) = 1; break;
  case 6:
    for (char *token = strtok(a, b); token; token = strtok(NULL, b)) printf("<%s>", token);
  }
  uint32_t digest = 0;
  for (int i = 0; i < 128; i++) digest = digest * 31 + area[i];
  printf("%x\n", (unsigned)digest);
}

static int compare_ints(const void *a, const void *b) { return *(int *)a - *(int *)b; }

static int compare_triples(const void *a, const void *b) { return memcmp(a, b, 3); }

static void sort(int count) {
  int items[40], key = below(30);
  char triples[40 * 3 + 1] = {0};
  for (int i = 0; i < count; i++) items[i] = below(30);
  for (int i = 0; i < 3 * count; i++) triples[i] = 'a' + below(3);
  qsort(items, count, sizeof(int), compare_ints);
  qsort(triples, count, 3, compare_triples);
  for (int i = 0; i < count; i++) printf("%d ", items[i]);
  int *found = bsearch(&key, items, count, sizeof(int), compare_ints);
  printf("%s %d\n", triples, found ? *found : -1);
}

int main(void) {
  static char first[32], second[32];
  for (int i = 0; i < 2000; i++) {
    char *a = random_text(first, 12), *b = random_text(second, 4);
    size_t n = below(8);
    search(a, b, n);
    change(a, b, n);
  }
  for (int count = 0; count <= 40; count++) sort(count);

  int (*const classes[])(int) = {isalnum, isalpha, isblank, iscntrl, isdigit, isgraph,
                                 islower, isprint, ispunct, isspace, isupper, isxdigit};
  for (int c = EOF; c < 256; c++) {
    for (int i = 0; i < 12; i++) putchar(classes[i](c) ? '1' : '0');
    printf(" %d %d\n", (tolower)(c), (toupper)(c));
  }
}
