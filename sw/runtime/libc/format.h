/* The parts of printf, shared by its integer and floating-point conversions. */

#ifndef _LIBC_FORMAT_H
#define _LIBC_FORMAT_H

#include "stream.h"

struct output {
  struct sink *sink;
  size_t length;
};

/* One conversion, such as %-08.3f. */
struct conversion {
  bool left, zero_fill, alternate, upper_case;
  /* What stands before a number that is not negative: '+', ' ' or 0. */
  char sign;
  /* Always in lower case. */
  char letter;
  int width;
  /* Negative if none was given. */
  int precision;
};

static inline void emit(struct output *output, const char *text, size_t length) {
  if (length == 0) return;
  output->length += length;
  output->sink->write(output->sink, text, length);
}

static inline const char *digit_set(const struct conversion *conversion) {
  return conversion->upper_case ? "0123456789ABCDEF" : "0123456789abcdef";
}

/* Does nothing if the count is negative. */
void __aw_emit_repeated(struct output *, char character, int count);

/*
 * Emits what goes before a body of this length: the padding, and the prefix (a sign, a 0x, both or
 * neither). Returns the number of spaces that must follow the body.
 */
int __aw_begin_field(struct output *, const struct conversion *, const char *prefix, int length);

void __aw_format_double(struct output *, struct conversion *, double value);

#endif
