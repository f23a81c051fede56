/* Searching and splitting strings. */

#include <stdbool.h>
#include <string.h>

#include "runtime.h"

static char *find(const char *text, char character) {
  for (; *text != character; text++) {
    if (!*text) return NULL;
  }
  return (char *)text;
}

/* The length of the prefix whose characters are all in the set, or all out of it. */
static size_t span(const char *text, const char *set, bool inside) {
  size_t length = 0;
  while (text[length] && (find(set, text[length]) != NULL) == inside) length++;
  return length;
}

static char *next_token(char *text, const char *separators, char **rest) {
  if (!text) text = *rest;
  if (!text) return NULL;
  text += span(text, separators, true);
  char *end = text + span(text, separators, false);
  *rest = *end ? end + 1 : NULL;
  if (end == text) return NULL;
  *end = '\0';
  return text;
}

WEAK char *strchr(const char *text, int character) { return find(text, character); }

WEAK char *strrchr(const char *text, int character) {
  const char *last = NULL;
  do {
    if (*text == (char)character) last = text;
  } while (*text++);
  return (char *)last;
}

WEAK char *strstr(const char *text, const char *part) {
  size_t length = strlen(part);
  do {
    if (strncmp(text, part, length) == 0) return (char *)text;
  } while (*text++);
  return NULL;
}

WEAK size_t strspn(const char *text, const char *set) { return span(text, set, true); }

WEAK size_t strcspn(const char *text, const char *set) { return span(text, set, false); }

WEAK char *strpbrk(const char *text, const char *set) {
  text += span(text, set, false);
  return *text ? (char *)text : NULL;
}

WEAK char *strtok_r(char *text, const char *separators, char **rest) {
  return next_token(text, separators, rest);
}

WEAK char *strtok(char *text, const char *separators) {
  static char *rest;
  return next_token(text, separators, &rest);
}
