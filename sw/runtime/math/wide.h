/*
 * Numbers with a 64-bit significand and no limit on the exponent. The 11 spare bits let the
 * elementary functions use plain series and still round well.
 */

#ifndef _MATH_WIDE_H
#define _MATH_WIDE_H

#include <stdbool.h>
#include <stdint.h>

/* The magnitude is significand * 2^(exponent - 63). The top bit is set, except in zero. */
typedef struct {
  uint64_t significand;
  int exponent;
  bool negative;
} wide_t;

#define WIDE_ONE ((wide_t){UINT64_C(1) << 63, 0, false})

wide_t __aw_wide(bool negative, uint64_t integer, int power_of_two);
wide_t __aw_widen(double finite);
/* Sets errno if the result overflows, or underflows to zero. */
double __aw_narrow(wide_t);

wide_t __aw_add(wide_t, wide_t);
wide_t __aw_multiply(wide_t, wide_t);
wide_t __aw_divide(wide_t, wide_t);
wide_t __aw_square_root(wide_t);

/* The sum of coefficients[i * stride] * x^i, for |x| < 1. Coefficients have 63 bits of fraction. */
wide_t __aw_series(wide_t x, const uint64_t *coefficients, int stride, int terms);

/* 1/0!, 1/1!, ... 1/20!, and 1/1, 1/3, ... 1/33. */
extern const uint64_t __aw_inverse_factorials[21], __aw_inverse_odds[17];

/* Sets errno, and returns a NaN. */
double __aw_domain_error(void);

static inline wide_t with_sign(wide_t x, bool negative) {
  x.negative = negative;
  return x;
}

static inline wide_t negated(wide_t x) { return with_sign(x, !x.negative); }

static inline wide_t subtract(wide_t a, wide_t b) { return __aw_add(a, negated(b)); }

static inline wide_t scaled(wide_t x, int power_of_two) {
  x.exponent += power_of_two;
  return x;
}

static inline wide_t from_int(int n) { return __aw_wide(n < 0, n < 0 ? -n : n, 0); }

/* Compares magnitudes. */
static inline bool smaller(wide_t a, wide_t b) {
  return a.exponent != b.exponent ? a.exponent < b.exponent : a.significand < b.significand;
}

#endif
