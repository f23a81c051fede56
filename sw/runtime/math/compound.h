/* Integer powers, and complex multiplication and division, under the names that GCC calls. */

#include "binary.h"
#include "runtime.h"

typedef __typeof__(__builtin_complex((real_t)0, (real_t)0)) complex_t;

WEAK real_t GCC_NAME(__powi, 2)(real_t x, int exponent) {
  unsigned count = exponent < 0 ? -(unsigned)exponent : (unsigned)exponent;
  real_t power = count & 1 ? x : 1;
  while ((count >>= 1) > 0) {
    x *= x;
    if (count & 1) power *= x;
  }
  return exponent < 0 ? 1 / power : power;
}

static bool both_nan(complex_t z) {
  return is_nan(to_bits(__real__ z)) && is_nan(to_bits(__imag__ z));
}

static bool has_infinity(real_t x, real_t y) {
  return is_infinite(to_bits(x)) || is_infinite(to_bits(y));
}

static bool both_finite(real_t x, real_t y) {
  return is_finite(to_bits(x)) && is_finite(to_bits(y));
}

/* If the number is infinite, keeps only its direction. Otherwise takes each NaN as zero. */
static void simplify(real_t *x, real_t *y) {
  bool infinite = has_infinity(*x, *y);
  real_t *parts[] = {x, y};
  for (int i = 0; i < 2; i++) {
    bits_t part = to_bits(*parts[i]);
    if (is_infinite(part)) *parts[i] = part & SIGN ? -1 : 1;
    else if (infinite || is_nan(part)) *parts[i] = from_bits(part & SIGN);
  }
}

static complex_t product(real_t scale, real_t a, real_t b, real_t c, real_t d) {
  return __builtin_complex(scale * (a * c - b * d), scale * (a * d + b * c));
}

/* Annex G of the C standard: a result that should be infinite or zero must not become two NaNs. */

WEAK complex_t GCC_COMPLEX_NAME(__mul)(real_t a, real_t b, real_t c, real_t d) {
  complex_t result = __builtin_complex(a * c - b * d, a * d + b * c);
  if (!both_nan(result)) return result;
  bool overflowed = has_infinity(a * c, b * d) || has_infinity(a * d, b * c);
  if (!has_infinity(a, b) && !has_infinity(c, d) && !overflowed) return result;
  simplify(&a, &b);
  simplify(&c, &d);
  return product(from_bits(INFINITE), a, b, c, d);
}

/* Smith's method, which divides through by the larger part to avoid overflow. */
static complex_t quotient(real_t a, real_t b, real_t c, real_t d) {
  if (magnitude_of(to_bits(c)) >= magnitude_of(to_bits(d))) {
    real_t ratio = d / c, scale = c + d * ratio;
    return __builtin_complex((a + b * ratio) / scale, (b - a * ratio) / scale);
  }
  real_t ratio = c / d, scale = c * ratio + d;
  return __builtin_complex((a * ratio + b) / scale, (b * ratio - a) / scale);
}

WEAK complex_t GCC_COMPLEX_NAME(__div)(real_t a, real_t b, real_t c, real_t d) {
  complex_t result = quotient(a, b, c, d);
  if (!both_nan(result)) return result;
  if (c == 0 && d == 0) {
    real_t infinity = from_bits(INFINITE | (to_bits(c) & SIGN));
    return __builtin_complex(infinity * a, infinity * b);
  }
  bool grows = has_infinity(a, b) && both_finite(c, d);
  if (!grows && !(both_finite(a, b) && has_infinity(c, d))) return result;
  simplify(&a, &b);
  simplify(&c, &d);
  return product(grows ? from_bits(INFINITE) : 0, a, b, c, -d);
}
