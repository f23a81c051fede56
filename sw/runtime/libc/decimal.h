/* The exact decimal digits of a binary floating-point number. */

#ifndef _LIBC_DECIMAL_H
#define _LIBC_DECIMAL_H

#include <stdint.h>

/* A point halfway between two doubles has at most 768 digits. They are made nine at a time. */
#define MOST_DIGITS (86 * 9)

/* The value is 0.digits times 10 to the power of point. Zero has no digits. */
struct decimal {
  int point;
  int count;
  /* Neither the first nor the last is '0'. */
  char digits[MOST_DIGITS];
};

/* Expands significand times 2 to the power of exponent. */
void __aw_expand_decimal(struct decimal *, uint64_t significand, int exponent);

/* Keeps at most this many digits, rounding to nearest with ties to even. */
void __aw_round_decimal(struct decimal *, int kept);

#endif
