/* Measuring, copying and comparing strings. */

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "runtime.h"

static size_t length_within(const char *text, size_t most) {
  size_t length = 0;
  while (length < most && text[length]) length++;
  return length;
}

/* Returns the end of the copy. */
static char *copy(char *to, const char *from) {
  while ((*to = *from++)) to++;
  return to;
}

static char *copy_part(char *to, const char *from, size_t length) {
  to[length] = '\0';
  return memcpy(to, from, length);
}

static char *duplicate(const char *text, size_t length) {
  char *result = malloc(length + 1);
  return result ? copy_part(result, text, length) : NULL;
}

WEAK size_t strlen(const char *text) {
  const char *end = text;
  while (*end) end++;
  return end - text;
}

WEAK size_t strnlen(const char *text, size_t most) { return length_within(text, most); }

WEAK char *stpcpy(char *to, const char *from) { return copy(to, from); }

WEAK char *strcpy(char *to, const char *from) {
  copy(to, from);
  return to;
}

WEAK char *strncpy(char *to, const char *from, size_t size) {
  size_t length = length_within(from, size);
  memset(to + length, 0, size - length);
  return memcpy(to, from, length);
}

WEAK char *strcat(char *to, const char *from) {
  copy(to + strlen(to), from);
  return to;
}

WEAK char *strncat(char *to, const char *from, size_t most) {
  copy_part(to + strlen(to), from, length_within(from, most));
  return to;
}

WEAK char *strdup(const char *text) { return duplicate(text, strlen(text)); }

WEAK char *strndup(const char *text, size_t most) {
  return duplicate(text, length_within(text, most));
}

WEAK int strcmp(const char *a, const char *b) {
  while (*a && *a == *b) a++, b++;
  return (unsigned char)*a - (unsigned char)*b;
}

WEAK int strncmp(const char *a, const char *b, size_t most) {
  for (; most > 0; most--, a++, b++) {
    if (*a != *b || !*a) return (unsigned char)*a - (unsigned char)*b;
  }
  return 0;
}

WEAK int strcoll(const char *a, const char *b) { return strcmp(a, b); }

WEAK int strncasecmp(const char *a, const char *b, size_t most) {
  for (; most > 0; most--, a++, b++) {
    int difference = tolower((unsigned char)*a) - tolower((unsigned char)*b);
    if (difference != 0 || !*a) return difference;
  }
  return 0;
}

WEAK int strcasecmp(const char *a, const char *b) { return strncasecmp(a, b, SIZE_MAX); }
