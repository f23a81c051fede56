/* 64-bit multiplication, shifts and comparison, from 32-bit operations alone. */

#include "runtime.h"

static uint32_t high(uint64_t x) { return x >> 32; }
static uint32_t low(uint64_t x) { return x; }
static uint64_t join(uint32_t high, uint32_t low) { return (uint64_t)high << 32 | low; }

/* The bits that a shift right by 0 to 31 places moves into the low word. */
static uint32_t shifted_low(uint64_t x, int count) {
  return low(x) >> count | high(x) << 1 << (31 - count);
}

WEAK uint64_t __muldi3(uint64_t a, uint64_t b) {
  return (uint64_t)low(a) * low(b) + join(high(a) * low(b) + low(a) * high(b), 0);
}

WEAK uint64_t __ashldi3(uint64_t x, int count) {
  if (count >= 32) return join(low(x) << (count - 32), 0);
  return join(high(x) << count | low(x) >> 1 >> (31 - count), low(x) << count);
}

WEAK uint64_t __lshrdi3(uint64_t x, int count) {
  if (count >= 32) return high(x) >> (count - 32);
  return join(high(x) >> count, shifted_low(x, count));
}

WEAK int64_t __ashrdi3(int64_t x, int count) {
  if (count >= 32) return (int32_t)high(x) >> (count - 32);
  return join((int32_t)high(x) >> count, shifted_low(x, count));
}

WEAK int64_t __negdi2(int64_t x) { return -(uint64_t)x; }

WEAK int __cmpdi2(int64_t a, int64_t b) { return (a >= b) + (a > b); }

WEAK int __ucmpdi2(uint64_t a, uint64_t b) { return (a >= b) + (a > b); }
