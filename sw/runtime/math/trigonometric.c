/* The circular functions and their inverses. */

#include <math.h>

#include "runtime.h"
#include "wide.h"

static const wide_t HALF_PI = {0xc90fdaa22168c235, 0, false};
static const wide_t SIXTH_PI = {0x860a91c16b9b2c23, -1, false};
static const wide_t ROOT_3 = {0xddb3d742c265539e, 0, false};
static const wide_t TAN_TWELFTH_PI = {0x8930a2f4f66ab18a, -2, false};

/* The binary expansion of 2 / pi, from 64 places before the point. */
static const uint32_t TWO_OVER_PI[] = {
    0,          0,          0xa2f9836e, 0x4e441529, 0xfc2757d1, 0xf534ddc0, 0xdb629599, 0x3c439041,
    0xfe5163ab, 0xdebbc561, 0xb7246e3a, 0x424dd2e0, 0x06492eea, 0x09d1921c, 0xfe1deb1c, 0xb129a73e,
    0xe88235f5, 0x2ebb4484, 0xe99c7026, 0xb45f7e41, 0x3991d639, 0x835339f4, 0x9c845f8b, 0xbdf9283b,
    0x1ff897ff, 0xde05980f, 0xef2f118b, 0x5a0a6d1f, 0x6d367ecf, 0x27cb09b7, 0x4f463f66, 0x9e5fea2d,
    0x7527bac7, 0xebe5f17b, 0x3d0739f7, 0x8a5292ea, 0x6bfb5fb1, 0x1f8d5d08, 0x56033046};

#define WINDOW_WORDS 6

static uint32_t two_over_pi_from(unsigned bit) {
  uint64_t pair = (uint64_t)TWO_OVER_PI[bit / 32] << 32 | TWO_OVER_PI[bit / 32 + 1];
  return pair >> (32 - bit % 32);
}

/* An angle as a number of right angles, and a rest of at most half of one. */
struct reduced {
  unsigned quadrant;
  wide_t rest;
};

/*
 * Payne and Hanek's method, for an angle that is not negative. The bits of 2 / pi above a window
 * add only whole turns, and those below it too little to matter.
 */
static struct reduced reduce(wide_t angle) {
  if (angle.exponent < -1) return (struct reduced){0, angle};
  uint64_t integer = angle.significand >> 11;
  unsigned first_bit = 64 + (angle.exponent - 52) - 2;

  /* The fraction of a turn, most significant word first. */
  uint32_t turn[WINDOW_WORDS];
  uint64_t carry = 0;
  for (int i = WINDOW_WORDS - 1; i >= 0; i--) {
    uint64_t word = two_over_pi_from(first_bit + 32 * i);
    uint64_t low = word * (uint32_t)integer + (uint32_t)carry;
    turn[i] = low;
    carry = word * (integer >> 32) + (carry >> 32) + (low >> 32);
  }

  unsigned quadrant = (turn[0] + (1u << 29)) >> 30;
  wide_t rest = from_int(turn[0] - (quadrant << 30));
  for (int i = 1; i < WINDOW_WORDS; i++) rest = __aw_add(rest, __aw_wide(false, turn[i], -32 * i));
  return (struct reduced){quadrant, __aw_multiply(scaled(rest, -30), HALF_PI)};
}

/* The sine of the angle after some more right angles are added to it. */
static wide_t sine(struct reduced angle, unsigned right_angles) {
  unsigned quadrant = angle.quadrant + right_angles;
  wide_t square = negated(__aw_multiply(angle.rest, angle.rest));
  wide_t result =
      quadrant & 1
          ? __aw_series(square, __aw_inverse_factorials, 2, 11)
          : __aw_multiply(angle.rest, __aw_series(square, __aw_inverse_factorials + 1, 2, 10));
  return quadrant & 2 ? negated(result) : result;
}

static double not_an_angle(double x) { return isnan(x) ? x : __aw_domain_error(); }

WEAK double sin(double x) {
  if (!isfinite(x)) return not_an_angle(x);
  return __aw_narrow(sine(reduce(__aw_widen(fabs(x))), signbit(x) ? 2 : 0));
}

WEAK double cos(double x) {
  if (!isfinite(x)) return not_an_angle(x);
  return __aw_narrow(sine(reduce(__aw_widen(fabs(x))), 1));
}

WEAK double tan(double x) {
  if (!isfinite(x)) return not_an_angle(x);
  struct reduced angle = reduce(__aw_widen(fabs(x)));
  return __aw_narrow(__aw_divide(sine(angle, signbit(x) ? 2 : 0), sine(angle, 1)));
}

/* GCC merges a sine and a cosine of one angle into this. */
WEAK void sincos(double x, double *sine_of_x, double *cosine_of_x) {
  *sine_of_x = sin(x);
  *cosine_of_x = cos(x);
}

WEAK void sincosf(float x, float *sine_of_x, float *cosine_of_x) {
  *sine_of_x = sin(x);
  *cosine_of_x = cos(x);
}

static wide_t small_arctangent(wide_t t) {
  return __aw_multiply(t, __aw_series(negated(__aw_multiply(t, t)), __aw_inverse_odds, 1, 17));
}

/* For a tangent from 0 to 1. */
static wide_t arctangent(wide_t t) {
  if (smaller(t, TAN_TWELFTH_PI)) return small_arctangent(t);
  wide_t turned = __aw_divide(subtract(__aw_multiply(t, ROOT_3), WIDE_ONE), __aw_add(t, ROOT_3));
  return __aw_add(SIXTH_PI, small_arctangent(turned));
}

static double direction(wide_t y, wide_t x) {
  wide_t angle = with_sign(y, false);
  if (y.significand != 0) {
    bool steep = smaller(x, y);
    angle = arctangent(with_sign(steep ? __aw_divide(x, y) : __aw_divide(y, x), false));
    if (steep) angle = subtract(HALF_PI, angle);
  }
  if (x.negative) angle = subtract(scaled(HALF_PI, 1), angle);
  return __aw_narrow(with_sign(angle, y.negative));
}

/* An infinity becomes a number beside which every double is negligible. */
static wide_t coordinate(double x) {
  return isinf(x) ? with_sign(scaled(WIDE_ONE, 4096), x < 0) : __aw_widen(x);
}

WEAK double atan2(double y, double x) {
  return isunordered(x, y) ? x + y : direction(coordinate(y), coordinate(x));
}

WEAK double atan(double x) { return isnan(x) ? x : direction(coordinate(x), WIDE_ONE); }

/* The third side of a right triangle whose hypotenuse is 1. */
static wide_t other_side(wide_t x) {
  return __aw_square_root(__aw_multiply(subtract(WIDE_ONE, x), __aw_add(WIDE_ONE, x)));
}

WEAK double asin(double x) {
  if (!(fabs(x) <= 1)) return not_an_angle(x);
  return direction(__aw_widen(x), other_side(__aw_widen(x)));
}

WEAK double acos(double x) {
  if (!(fabs(x) <= 1)) return not_an_angle(x);
  return direction(other_side(__aw_widen(x)), __aw_widen(x));
}

WEAK double hypot(double x, double y) {
  if (isinf(x) || isinf(y)) return INFINITY;
  if (isunordered(x, y)) return x + y;
  wide_t a = __aw_widen(x), b = __aw_widen(y);
  return __aw_narrow(__aw_square_root(__aw_add(__aw_multiply(a, a), __aw_multiply(b, b))));
}
