/* The functions of math.h whose results are exact or correctly rounded. */

#include <errno.h>
#include <math.h>

#include "binary.h"
#include "runtime.h"
#include "wide.h"

#define ONE ((bits_t)BIAS << FRACTION_BITS)
#define HALF (ONE - HIDDEN_BIT)

WEAK real_t C_NAME(fabs)(real_t x) { return from_bits(magnitude_of(to_bits(x))); }

WEAK real_t C_NAME(copysign)(real_t x, real_t y) {
  return from_bits(magnitude_of(to_bits(x)) | (to_bits(y) & SIGN));
}

WEAK real_t C_NAME(fmin)(real_t a, real_t b) { return a < b || is_nan(to_bits(b)) ? a : b; }

WEAK real_t C_NAME(fmax)(real_t a, real_t b) { return a > b || is_nan(to_bits(b)) ? a : b; }

enum rounding { TOWARDS_ZERO, DOWNWARDS, UPWARDS, TIES_AWAY, TIES_EVEN };

static real_t round_to_whole(real_t real, enum rounding rounding) {
  bits_t x = to_bits(real);
  int exponent = exponent_field(x) - BIAS;
  if (exponent >= FRACTION_BITS) return real;

  /* Below 1 the whole encoding is the fraction. Encodings compare as their values do. */
  bits_t unit = exponent < 0 ? ONE : HIDDEN_BIT >> exponent;
  bits_t half = exponent < 0 ? HALF : unit / 2;
  bits_t fraction = exponent < 0 ? magnitude_of(x) : x & (unit - 1);
  bits_t whole = x - fraction;

  bool away = false;
  if (rounding == DOWNWARDS) away = fraction > 0 && (x & SIGN);
  if (rounding == UPWARDS) away = fraction > 0 && !(x & SIGN);
  if (rounding == TIES_AWAY) away = fraction >= half;
  if (rounding == TIES_EVEN) away = fraction > half || (fraction == half && (whole & unit));
  return from_bits(away ? whole + unit : whole);
}

WEAK real_t C_NAME(trunc)(real_t x) { return round_to_whole(x, TOWARDS_ZERO); }
WEAK real_t C_NAME(floor)(real_t x) { return round_to_whole(x, DOWNWARDS); }
WEAK real_t C_NAME(ceil)(real_t x) { return round_to_whole(x, UPWARDS); }
WEAK real_t C_NAME(round)(real_t x) { return round_to_whole(x, TIES_AWAY); }
WEAK real_t C_NAME(rint)(real_t x) { return round_to_whole(x, TIES_EVEN); }
WEAK real_t C_NAME(nearbyint)(real_t x) { return round_to_whole(x, TIES_EVEN); }
WEAK long C_NAME(lround)(real_t x) { return round_to_whole(x, TIES_AWAY); }
WEAK long C_NAME(lrint)(real_t x) { return round_to_whole(x, TIES_EVEN); }
WEAK long long C_NAME(llround)(real_t x) { return round_to_whole(x, TIES_AWAY); }

WEAK real_t C_NAME(modf)(real_t x, real_t *whole) {
  *whole = round_to_whole(x, TOWARDS_ZERO);
  bits_t fraction = is_infinite(to_bits(x)) ? 0 : to_bits(x - *whole);
  return from_bits(fraction | (to_bits(x) & SIGN));
}

WEAK real_t C_NAME(frexp)(real_t real, int *exponent) {
  bits_t x = to_bits(real);
  *exponent = 0;
  if (is_zero(x) || !is_finite(x)) return real;
  struct unpacked parts = unpack(x);
  *exponent = parts.exponent - BIAS + 1;
  return from_bits((x & SIGN) | HALF | (parts.significand >> ROUND_BITS & FRACTION_MASK));
}

static real_t scale(real_t real, int exponent) {
  const int enough = 2 * INFINITE_EXPONENT;
  bits_t x = to_bits(real);
  if (is_zero(x) || !is_finite(x)) return real;
  struct unpacked parts = unpack(x);
  exponent = exponent > enough ? enough : exponent < -enough ? -enough : exponent;
  x = round_and_pack(x & SIGN, parts.significand, parts.exponent + exponent);
  if (is_zero(x) || is_infinite(x)) errno = ERANGE;
  return from_bits(x);
}

WEAK real_t C_NAME(ldexp)(real_t x, int exponent) { return scale(x, exponent); }
WEAK real_t C_NAME(scalbn)(real_t x, int exponent) { return scale(x, exponent); }

WEAK real_t C_NAME(fmod)(real_t dividend, real_t divisor) {
  bits_t a = to_bits(dividend), b = to_bits(divisor);
  if (is_nan(a) || is_nan(b)) return from_bits(propagate_nan(a, b));
  if (is_infinite(a) || is_zero(b)) return __aw_domain_error();
  if (magnitude_of(a) < magnitude_of(b)) return dividend;

  struct unpacked x = unpack(a), y = unpack(b);
  for (;; x.exponent--, x.significand <<= 1) {
    if (x.significand >= y.significand) x.significand -= y.significand;
    if (x.significand == 0) return from_bits(a & SIGN);
    if (x.exponent == y.exponent)
      return from_bits(round_and_pack(a & SIGN, x.significand, x.exponent));
  }
}

WEAK real_t C_NAME(sqrt)(real_t real) {
  bits_t x = to_bits(real);
  if (is_nan(x)) return from_bits(x | QUIET_BIT);
  if (is_zero(x) || x == INFINITE) return real;
  if (x & SIGN) return __aw_domain_error();

  /* With an even exponent, the rest lies in [1, 4). It is held two places down, for headroom. */
  struct unpacked parts = unpack(x);
  int exponent = parts.exponent - BIAS;
  bits_t remainder = parts.significand >> (exponent & 1 ? 1 : 2);
  bits_t root = 0;
  /* A bit of the root each turn, down to the one that decides the rounding. */
  for (bits_t bit = BIT(LEADING - 2); bit >= BIT(ROUND_BITS - 3); bit >>= 1, remainder <<= 1) {
    bits_t trial = 2 * root + bit;
    if (remainder >= trial) {
      remainder -= trial;
      root += bit;
    }
  }
  return from_bits(round_and_pack(0, root << 2 | (remainder != 0), (exponent >> 1) + BIAS));
}
