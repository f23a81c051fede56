/* The four operations and comparison, correctly rounded, under the names that GCC calls. */

#include "binary.h"
#include "runtime.h"
#include "significand.h"

static bits_t add(bits_t a, bits_t b) {
  bool swapped = magnitude_of(a) < magnitude_of(b);
  bits_t large = swapped ? b : a, small = swapped ? a : b;
  bool opposite = (a ^ b) & SIGN;

  if (!is_finite(large)) {
    if (is_nan(large)) return propagate_nan(a, b);
    return opposite && is_infinite(small) ? DEFAULT_NAN : large;
  }
  if (is_zero(small)) return is_zero(large) ? a & b : large;

  struct unpacked x = unpack(large), y = unpack(small);
  bits_t aligned = shift_right_sticky(y.significand, x.exponent - y.exponent);
  bits_t sum = opposite ? x.significand - aligned : x.significand + aligned;
  return sum == 0 ? 0 : round_and_pack(large & SIGN, sum, x.exponent);
}

static bits_t multiply(bits_t a, bits_t b) {
  bits_t sign = (a ^ b) & SIGN;
  if (!is_finite(a) || !is_finite(b)) {
    if (is_nan(a) || is_nan(b)) return propagate_nan(a, b);
    return is_zero(a) || is_zero(b) ? DEFAULT_NAN : sign | INFINITE;
  }
  if (is_zero(a) || is_zero(b)) return sign;

  struct unpacked x = unpack(a), y = unpack(b);
  bits_t product = multiply_high(x.significand << 1, y.significand << 1);
  return round_and_pack(sign, product, x.exponent + y.exponent - BIAS);
}

static bits_t divide(bits_t a, bits_t b) {
  bits_t sign = (a ^ b) & SIGN;
  if (!is_finite(a) || !is_finite(b)) {
    if (is_nan(a) || is_nan(b)) return propagate_nan(a, b);
    return is_finite(a) ? sign : is_finite(b) ? sign | INFINITE : DEFAULT_NAN;
  }
  if (is_zero(b)) return is_zero(a) ? DEFAULT_NAN : sign | INFINITE;
  if (is_zero(a)) return sign;

  struct unpacked x = unpack(a), y = unpack(b);
  bits_t quotient = divide_fraction(x.significand, y.significand << 1);
  return round_and_pack(sign, quotient, x.exponent - y.exponent + BIAS - 1);
}

/* Negative, zero or positive as a is less than, equal to or greater than b. */
static inline int compare(real_t first, real_t second, int if_unordered) {
  bits_t a = to_bits(first), b = to_bits(second);
  if (is_nan(a) || is_nan(b)) return if_unordered;
  if (a == b || is_zero(a | b)) return 0;
  return (a < b) != (bool)((a | b) & SIGN) ? -1 : 1;
}

WEAK real_t GCC_NAME(__add, 3)(real_t a, real_t b) {
  return from_bits(add(to_bits(a), to_bits(b)));
}

WEAK real_t GCC_NAME(__sub, 3)(real_t a, real_t b) {
  return from_bits(add(to_bits(a), to_bits(b) ^ SIGN));
}

WEAK real_t GCC_NAME(__mul, 3)(real_t a, real_t b) {
  return from_bits(multiply(to_bits(a), to_bits(b)));
}

WEAK real_t GCC_NAME(__div, 3)(real_t a, real_t b) {
  return from_bits(divide(to_bits(a), to_bits(b)));
}

WEAK real_t GCC_NAME(__neg, 2)(real_t x) { return from_bits(to_bits(x) ^ SIGN); }

/* GCC compares each result with zero as the name says, so a NaN gives the answer that fails. */
WEAK int GCC_NAME(__eq, 2)(real_t a, real_t b) { return compare(a, b, 1); }
WEAK int GCC_NAME(__ne, 2)(real_t a, real_t b) { return compare(a, b, 1); }
WEAK int GCC_NAME(__lt, 2)(real_t a, real_t b) { return compare(a, b, 1); }
WEAK int GCC_NAME(__le, 2)(real_t a, real_t b) { return compare(a, b, 1); }
WEAK int GCC_NAME(__gt, 2)(real_t a, real_t b) { return compare(a, b, -1); }
WEAK int GCC_NAME(__ge, 2)(real_t a, real_t b) { return compare(a, b, -1); }

WEAK int GCC_NAME(__unord, 2)(real_t a, real_t b) {
  return is_nan(to_bits(a)) || is_nan(to_bits(b));
}
