/* 64-bit division, under the names that GCC calls. */

#include "divide.h"

#include "runtime.h"

static uint64_t quotient_of(uint64_t dividend, uint64_t divisor) {
  if (divisor <= UINT32_MAX) {
    uint32_t high = dividend >> 32;
    if (high < divisor) return divide_long(dividend, divisor);
    uint32_t upper = divide_long(high, divisor);
    uint64_t rest = (uint64_t)(high - upper * (uint32_t)divisor) << 32 | (uint32_t)dividend;
    return (uint64_t)upper << 32 | divide_long(rest, divisor);
  }
  /* The quotient fits in a word. Dividing by the divisor's top 32 bits gives it, or one more. */
  int shift = __builtin_clz(divisor >> 32);
  uint32_t estimate = divide_long(dividend >> 1, divisor << shift >> 32) >> (31 - shift);
  if (estimate > 0) estimate--;
  return estimate + (dividend - estimate * divisor >= divisor);
}

static uint64_t magnitude(int64_t x) { return x < 0 ? -(uint64_t)x : (uint64_t)x; }

static int64_t signed_quotient_of(int64_t dividend, int64_t divisor) {
  uint64_t quotient = quotient_of(magnitude(dividend), magnitude(divisor));
  return (dividend ^ divisor) < 0 ? -quotient : quotient;
}

WEAK uint64_t __udivdi3(uint64_t a, uint64_t b) { return quotient_of(a, b); }

WEAK uint64_t __umoddi3(uint64_t a, uint64_t b) { return a - quotient_of(a, b) * b; }

WEAK int64_t __divdi3(int64_t a, int64_t b) { return signed_quotient_of(a, b); }

WEAK int64_t __moddi3(int64_t a, int64_t b) { return a - (uint64_t)signed_quotient_of(a, b) * b; }

WEAK uint64_t __udivmoddi4(uint64_t a, uint64_t b, uint64_t *remainder) {
  uint64_t quotient = quotient_of(a, b);
  if (remainder) *remainder = a - quotient * b;
  return quotient;
}

WEAK int64_t __divmoddi4(int64_t a, int64_t b, int64_t *remainder) {
  int64_t quotient = signed_quotient_of(a, b);
  *remainder = a - (uint64_t)quotient * b;
  return quotient;
}
