/* Takes IEEE 754 numbers apart and rounds them. Include binary32.h or binary64.h first. */

#ifndef _MATH_BINARY_H
#define _MATH_BINARY_H

#include <stdbool.h>

#define BIT(n) ((bits_t)1 << (n))

#define SIGN BIT(WIDTH - 1)
#define HIDDEN_BIT BIT(FRACTION_BITS)
#define FRACTION_MASK (HIDDEN_BIT - 1)
#define INFINITE_EXPONENT ((1 << (WIDTH - 1 - FRACTION_BITS)) - 1)
#define BIAS (INFINITE_EXPONENT / 2)
#define INFINITE ((bits_t)INFINITE_EXPONENT << FRACTION_BITS)
#define QUIET_BIT BIT(FRACTION_BITS - 1)
#define DEFAULT_NAN (INFINITE | QUIET_BIT)

/* A working significand leads at this bit, which leaves one above for a carry and more to round. */
#define LEADING (WIDTH - 2)
#define ROUND_BITS (LEADING - FRACTION_BITS)

/* A magnitude of significand * 2^(exponent - BIAS - LEADING). */
struct unpacked {
  bits_t significand;
  int exponent;
};

union real_bits {
  real_t real;
  bits_t bits;
};

static inline bits_t to_bits(real_t x) { return (union real_bits){.real = x}.bits; }
static inline real_t from_bits(bits_t x) { return (union real_bits){.bits = x}.real; }

static inline bits_t magnitude_of(bits_t x) { return x & ~SIGN; }
static inline int exponent_field(bits_t x) { return magnitude_of(x) >> FRACTION_BITS; }

static inline bool is_zero(bits_t x) { return magnitude_of(x) == 0; }
static inline bool is_finite(bits_t x) { return exponent_field(x) != INFINITE_EXPONENT; }
static inline bool is_infinite(bits_t x) { return magnitude_of(x) == INFINITE; }
static inline bool is_nan(bits_t x) { return magnitude_of(x) > INFINITE; }

/* The result of an operation on these two, at least one of which is a NaN. */
static inline bits_t propagate_nan(bits_t a, bits_t b) { return (is_nan(a) ? a : b) | QUIET_BIT; }

/* A subnormal has no hidden bit, and the exponent of the smallest normal number. */
static inline bits_t stored_significand(bits_t x) {
  return (x & FRACTION_MASK) | (exponent_field(x) > 0 ? HIDDEN_BIT : 0);
}

static inline int stored_exponent(bits_t x) {
  return exponent_field(x) > 0 ? exponent_field(x) : 1;
}

/* Shifts right, and sets the lowest bit if any one is lost: that is all that rounding needs. */
static inline bits_t shift_right_sticky(bits_t x, int count) {
  if (count >= WIDTH) return x != 0;
  bits_t kept = x >> count;
  return kept | (kept << count != x);
}

/* Brings a significand that is not zero to the leading position. */
static inline struct unpacked normalise(bits_t significand, int exponent) {
  if (significand & SIGN)
    return (struct unpacked){significand >> 1 | (significand & 1), exponent + 1};
  if (significand & BIT(LEADING)) return (struct unpacked){significand, exponent};
  if (significand & BIT(LEADING - 1)) return (struct unpacked){significand << 1, exponent - 1};
  int shift = (WIDTH == 32 ? __builtin_clz(significand) : __builtin_clzll(significand)) - 1;
  return (struct unpacked){significand << shift, exponent - shift};
}

/* For a finite number other than zero. */
static inline struct unpacked unpack(bits_t x) {
  bits_t fraction = (x & FRACTION_MASK) << ROUND_BITS;
  if (exponent_field(x) == 0) return normalise(fraction, 1);
  return (struct unpacked){fraction | BIT(LEADING), exponent_field(x)};
}

/* Rounds to nearest, ties to even. The significand may lead anywhere, but must not be zero. */
static inline bits_t round_and_pack(bits_t sign, bits_t significand, int exponent) {
  struct unpacked x = normalise(significand, exponent);
  if (x.exponent >= INFINITE_EXPONENT) return sign | INFINITE;
  if (x.exponent < 1) x = (struct unpacked){shift_right_sticky(x.significand, 1 - x.exponent), 1};
  bits_t odd = x.significand >> ROUND_BITS & 1;
  bits_t rounded = (x.significand + BIT(ROUND_BITS - 1) - 1 + odd) >> ROUND_BITS;
  /* The hidden bit adds one to the exponent, and a carry out of the rounding adds another. */
  return sign | (((bits_t)(x.exponent - 1) << FRACTION_BITS) + rounded);
}

/* Rounds integer * 2^exponent. */
static inline bits_t pack_integer(bits_t sign, uint64_t integer, int exponent) {
  if (integer == 0) return sign;
  while (integer != (bits_t)integer) {
    integer = integer >> 4 | ((integer & 0xf) != 0);
    exponent += 4;
  }
  return round_and_pack(sign, integer, exponent + BIAS + LEADING);
}

#endif
