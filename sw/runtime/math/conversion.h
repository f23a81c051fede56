/* Conversion to and from integers and the other format, under the names that GCC calls. */

#include "binary.h"
#include "runtime.h"

static real_t from_signed(int64_t x) {
  return from_bits(x < 0 ? pack_integer(SIGN, -(uint64_t)x, 0) : pack_integer(0, x, 0));
}

/* Rounds towards zero. C leaves a value out of range undefined; here it saturates. */
static inline uint64_t to_integer(real_t real, int bits, bool is_signed) {
  bits_t x = to_bits(real);
  bool negative = x & SIGN;
  int exponent = exponent_field(x) - BIAS;
  if (exponent < 0) return 0;
  if (exponent >= bits - is_signed) {
    uint64_t most = UINT64_MAX >> (64 - bits + is_signed);
    return negative ? ~most : most;
  }
  uint64_t magnitude = exponent <= FRACTION_BITS
                           ? stored_significand(x) >> (FRACTION_BITS - exponent)
                           : (uint64_t)stored_significand(x) << (exponent - FRACTION_BITS);
  return negative ? -magnitude : magnitude;
}

WEAK real_t GCC_NAME(__floatsi, )(int32_t x) { return from_signed(x); }
WEAK real_t GCC_NAME(__floatdi, )(int64_t x) { return from_signed(x); }
WEAK real_t GCC_NAME(__floatunsi, )(uint32_t x) { return from_bits(pack_integer(0, x, 0)); }
WEAK real_t GCC_NAME(__floatundi, )(uint64_t x) { return from_bits(pack_integer(0, x, 0)); }

WEAK int32_t GCC_NAME(__fix, si)(real_t x) { return to_integer(x, 32, true); }
WEAK int64_t GCC_NAME(__fix, di)(real_t x) { return to_integer(x, 64, true); }
WEAK uint32_t GCC_NAME(__fixuns, si)(real_t x) { return to_integer(x, 32, false); }
WEAK uint64_t GCC_NAME(__fixuns, di)(real_t x) { return to_integer(x, 64, false); }

/* A number on its way between the formats. A NaN's payload is aligned to the top of 64 bits. */
struct portable {
  bool negative, finite;
  uint64_t significand;
  int exponent;
};

static inline struct portable to_portable(real_t real) {
  bits_t x = to_bits(real);
  if (!is_finite(x))
    return (struct portable){x & SIGN, false, (uint64_t)x << (64 - FRACTION_BITS), 0};
  int exponent = stored_exponent(x) - BIAS - FRACTION_BITS;
  return (struct portable){x & SIGN, true, stored_significand(x), exponent};
}

static inline real_t from_portable(struct portable x) {
  bits_t sign = x.negative ? SIGN : 0;
  if (x.finite) return from_bits(pack_integer(sign, x.significand, x.exponent));
  bits_t payload = x.significand == 0 ? 0 : QUIET_BIT | x.significand >> (64 - FRACTION_BITS);
  return from_bits(sign | INFINITE | payload);
}

#if WIDTH == 32
double __aw_double_from_portable(const struct portable *);
float __aw_float_from_portable(const struct portable *x) { return from_portable(*x); }

WEAK double __extendsfdf2(float x) {
  struct portable portable = to_portable(x);
  return __aw_double_from_portable(&portable);
}
#else
float __aw_float_from_portable(const struct portable *);
double __aw_double_from_portable(const struct portable *x) { return from_portable(*x); }

WEAK float __truncdfsf2(double x) {
  struct portable portable = to_portable(x);
  return __aw_float_from_portable(&portable);
}
#endif
