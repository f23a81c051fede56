/* Exponentials, logarithms, powers and the hyperbolic functions. */

#include <errno.h>
#include <math.h>

#include "runtime.h"
#include "wide.h"

static const wide_t LN_2 = {0xb17217f7d1cf79ac, -1, false};
static const wide_t LOG2_E = {0xb8aa3b295c17f0bc, 0, false};
static const wide_t LOG10_E = {0xde5bd8a937287195, -2, false};
/* ln 2 again, with a first part so short that its product with an exponent is exact. */
static const wide_t LN_2_HEAD = {0xb17217f7d1cf0000, -1, false};
static const wide_t LN_2_TAIL = {0xf35793c7673007e6, -50, false};

#define ROOT_2_SIGNIFICAND 0xb504f333f9de6484

/* e to the power of 2^HUGE_EXPONENT is far outside the range of double. */
#define HUGE_EXPONENT 11

/* e^x - 1, for |x| up to half of ln 2. */
static wide_t growth_near_zero(wide_t x) {
  return __aw_multiply(x, __aw_series(x, __aw_inverse_factorials + 1, 1, 16));
}

static wide_t exponential(wide_t x) {
  if (x.exponent >= HUGE_EXPONENT) x = with_sign(scaled(WIDE_ONE, HUGE_EXPONENT), x.negative);
  wide_t doublings = __aw_multiply(x, LOG2_E);
  int nearest =
      doublings.exponent < -1 ? 0 : ((doublings.significand >> (62 - doublings.exponent)) + 1) / 2;
  if (x.negative) nearest = -nearest;
  x = subtract(x, __aw_multiply(from_int(nearest), LN_2_HEAD));
  x = subtract(x, __aw_multiply(from_int(nearest), LN_2_TAIL));
  return scaled(__aw_add(WIDE_ONE, growth_near_zero(x)), nearest);
}

static wide_t growth(wide_t x) {
  return x.exponent < -2 ? growth_near_zero(x) : subtract(exponential(x), WIDE_ONE);
}

/* ln(1 + x) = 2 atanh(x / (2 + x)), for 1 + x within a factor of root 2 of 1. */
static wide_t logarithm_near_one(wide_t x) {
  wide_t s = __aw_divide(x, __aw_add(scaled(WIDE_ONE, 1), x));
  return __aw_multiply(scaled(s, 1), __aw_series(__aw_multiply(s, s), __aw_inverse_odds, 1, 13));
}

/* Of the magnitude, which is not zero. */
static wide_t logarithm(wide_t x) {
  int doublings = x.exponent + (x.significand > ROOT_2_SIGNIFICAND);
  wide_t rest = logarithm_near_one(subtract(with_sign(scaled(x, -doublings), false), WIDE_ONE));
  return __aw_add(__aw_multiply(from_int(doublings), LN_2), rest);
}

static double pole(double infinity) {
  errno = ERANGE;
  return infinity;
}

WEAK double exp(double x) {
  if (!isfinite(x)) return x < 0 ? 0 : x;
  return __aw_narrow(exponential(__aw_widen(x)));
}

WEAK double exp2(double x) {
  if (!isfinite(x)) return x < 0 ? 0 : x;
  double whole = fmax(fmin(trunc(x), 1 << HUGE_EXPONENT), -(1 << HUGE_EXPONENT));
  if (x == whole) return __aw_narrow(scaled(WIDE_ONE, whole));
  return __aw_narrow(scaled(exponential(__aw_multiply(__aw_widen(x - whole), LN_2)), whole));
}

WEAK double expm1(double x) {
  if (!isfinite(x)) return x < 0 ? -1 : x;
  return __aw_narrow(growth(__aw_widen(x)));
}

static double scaled_logarithm(double x, wide_t factor) {
  if (x < 0) return __aw_domain_error();
  if (x == 0) return pole(-INFINITY);
  if (!isfinite(x)) return x;
  return __aw_narrow(__aw_multiply(logarithm(__aw_widen(x)), factor));
}

WEAK double log(double x) { return scaled_logarithm(x, WIDE_ONE); }
WEAK double log2(double x) { return scaled_logarithm(x, LOG2_E); }
WEAK double log10(double x) { return scaled_logarithm(x, LOG10_E); }

WEAK double log1p(double x) {
  if (x <= -1 || !isfinite(x)) return scaled_logarithm(x + 1, WIDE_ONE);
  wide_t w = __aw_widen(x);
  return __aw_narrow(w.exponent < -2 ? logarithm_near_one(w) : logarithm(__aw_add(WIDE_ONE, w)));
}

WEAK double pow(double x, double y) {
  if (y == 0 || x == 1) return 1;
  if (isunordered(x, y)) return x + y;
  if (isinf(y)) return x == -1 ? 1 : (fabs(x) > 1) == (y > 0) ? INFINITY : 0;

  bool whole = trunc(y) == y;
  bool negative = signbit(x) && whole && trunc(y * 0.5) != y * 0.5;
  if (x == 0 || isinf(x)) {
    double magnitude = (x == 0) == (y > 0) ? 0 : x == 0 ? pole(INFINITY) : INFINITY;
    return negative ? -magnitude : magnitude;
  }
  if (x < 0 && !whole) return __aw_domain_error();
  if (y == 2) return x * x;
  wide_t power = exponential(__aw_multiply(__aw_widen(y), logarithm(__aw_widen(x))));
  return __aw_narrow(with_sign(power, negative));
}

WEAK double cbrt(double x) {
  if (x == 0 || !isfinite(x)) return x;
  wide_t w = __aw_widen(x);
  int third = w.exponent / 3;
  wide_t root = exponential(__aw_divide(logarithm(scaled(w, -3 * third)), from_int(3)));
  return __aw_narrow(with_sign(scaled(root, third), w.negative));
}

WEAK double sinh(double x) {
  if (!isfinite(x)) return x;
  wide_t g = growth(__aw_widen(fabs(x)));
  wide_t twice = __aw_add(g, __aw_divide(g, __aw_add(g, WIDE_ONE)));
  return __aw_narrow(with_sign(scaled(twice, -1), signbit(x)));
}

WEAK double cosh(double x) {
  if (!isfinite(x)) return fabs(x);
  wide_t e = exponential(__aw_widen(x));
  return __aw_narrow(scaled(__aw_add(e, __aw_divide(WIDE_ONE, e)), -1));
}

WEAK double tanh(double x) {
  if (!isfinite(x)) return isnan(x) ? x : copysign(1, x);
  wide_t g = growth(scaled(__aw_widen(fabs(x)), 1));
  return __aw_narrow(with_sign(__aw_divide(g, __aw_add(g, scaled(WIDE_ONE, 1))), signbit(x)));
}
