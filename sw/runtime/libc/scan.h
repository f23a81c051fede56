/* The parts of a written number that strtol and strtod both read. */

#ifndef _LIBC_SCAN_H
#define _LIBC_SCAN_H

#include <stdbool.h>

/* More than any base if the character is no digit. */
static inline unsigned digit_value(char c) {
  if (c >= '0' && c <= '9') return c - '0';
  if (c >= 'a' && c <= 'z') return c - 'a' + 10;
  if (c >= 'A' && c <= 'Z') return c - 'A' + 10;
  return -1;
}

static inline const char *skip_space(const char *text) {
  while (*text == ' ' || (*text >= '\t' && *text <= '\r')) text++;
  return text;
}

static inline const char *scan_sign(const char *text, bool *negative) {
  *negative = *text == '-';
  return text + (*text == '-' || *text == '+');
}

static inline bool has_hex_prefix(const char *text) {
  return text[0] == '0' && (text[1] == 'x' || text[1] == 'X');
}

#endif
