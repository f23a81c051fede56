/* Arithmetic on wide numbers. Each result is good to a unit or two in the last of 64 places. */

#include "wide.h"

#include <errno.h>
#include <math.h>

#include "binary64.h"

#include "binary.h"
#include "significand.h"

#define UNIT (UINT64_C(1) << 63)

/* Far below any other number's, so that zero needs no special case in a sum or a comparison. */
#define ZERO_EXPONENT (-1000000)

const uint64_t __aw_inverse_factorials[] = {UNIT / 1,
                                            UNIT / 1,
                                            UNIT / 2,
                                            UNIT / 6,
                                            UNIT / 24,
                                            UNIT / 120,
                                            UNIT / 720,
                                            UNIT / 5040,
                                            UNIT / 40320,
                                            UNIT / 362880,
                                            UNIT / 3628800,
                                            UNIT / 39916800,
                                            UNIT / 479001600,
                                            UNIT / 6227020800,
                                            UNIT / 87178291200,
                                            UNIT / 1307674368000,
                                            UNIT / 20922789888000,
                                            UNIT / 355687428096000,
                                            UNIT / 6402373705728000,
                                            UNIT / 121645100408832000,
                                            UNIT / 2432902008176640000};

const uint64_t __aw_inverse_odds[] = {UNIT / 1,  UNIT / 3,  UNIT / 5,  UNIT / 7,  UNIT / 9,
                                      UNIT / 11, UNIT / 13, UNIT / 15, UNIT / 17, UNIT / 19,
                                      UNIT / 21, UNIT / 23, UNIT / 25, UNIT / 27, UNIT / 29,
                                      UNIT / 31, UNIT / 33};

wide_t __aw_wide(bool negative, uint64_t integer, int power_of_two) {
  if (integer == 0) return (wide_t){0, ZERO_EXPONENT, negative};
  int shift = integer & UNIT ? 0 : integer & UNIT / 2 ? 1 : __builtin_clzll(integer);
  return (wide_t){integer << shift, power_of_two + 63 - shift, negative};
}

wide_t __aw_widen(double finite) {
  bits_t x = to_bits(finite);
  return __aw_wide(x & SIGN, stored_significand(x), stored_exponent(x) - BIAS - FRACTION_BITS);
}

double __aw_narrow(wide_t x) {
  bits_t result = pack_integer(x.negative ? SIGN : 0, x.significand, x.exponent - 63);
  if (is_infinite(result) || (is_zero(result) && x.significand != 0)) errno = ERANGE;
  return from_bits(result);
}

wide_t __aw_add(wide_t a, wide_t b) {
  if (smaller(a, b)) return __aw_add(b, a);
  int gap = a.exponent - b.exponent;
  uint64_t aligned = gap < 64 ? b.significand >> gap : 0;
  if (a.negative != b.negative) {
    bool negative = a.negative && a.significand != aligned;
    return __aw_wide(negative, a.significand - aligned, a.exponent - 63);
  }
  uint64_t sum = a.significand + aligned;
  if (sum < aligned) return (wide_t){UNIT | sum >> 1, a.exponent + 1, a.negative};
  return (wide_t){sum, a.exponent, a.negative};
}

wide_t __aw_multiply(wide_t a, wide_t b) {
  uint64_t product = multiply_high(a.significand, b.significand);
  return __aw_wide(a.negative != b.negative, product, a.exponent + b.exponent - 62);
}

wide_t __aw_divide(wide_t a, wide_t b) {
  bool halved = a.significand >= b.significand;
  uint64_t quotient = divide_fraction(halved ? a.significand / 2 : a.significand, b.significand);
  return __aw_wide(a.negative != b.negative, quotient, a.exponent - b.exponent + halved - 64);
}

/* One step of Newton's method from double's square root. */
wide_t __aw_square_root(wide_t x) {
  if (x.significand == 0) return x;
  int half = x.exponent / 2;
  wide_t guess = scaled(__aw_widen(sqrt(__aw_narrow(scaled(x, -2 * half)))), half);
  return scaled(__aw_add(guess, __aw_divide(x, guess)), -1);
}

wide_t __aw_series(wide_t x, const uint64_t *coefficients, int stride, int terms) {
  uint64_t fraction = x.exponent < -64 ? 0 : x.significand >> (-1 - x.exponent);
  uint64_t sum = 0;
  for (int i = (terms - 1) * stride; i >= 0; i -= stride) {
    uint64_t product = multiply_high(sum, fraction);
    sum = x.negative ? coefficients[i] - product : coefficients[i] + product;
  }
  return __aw_wide(false, sum, -63);
}

double __aw_domain_error(void) {
  errno = EDOM;
  return NAN;
}
