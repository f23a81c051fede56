/* Counting and reordering bits, for which V8 has no instructions. */

#include "runtime.h"

static int leading_zeros(uint32_t x) {
  static const uint8_t in_nibble[16] = {4, 3, 2, 2, 1, 1, 1, 1};
  int count = 0;
  if (x >> 16 == 0) count += 16, x <<= 16;
  if (x >> 24 == 0) count += 8, x <<= 8;
  if (x >> 28 == 0) count += 4, x <<= 4;
  return count + in_nibble[x >> 28];
}

static int ones(uint32_t x) {
  x -= x >> 1 & 0x55555555;
  x = (x & 0x33333333) + (x >> 2 & 0x33333333);
  x = (x + (x >> 4)) & 0x0f0f0f0f;
  x += x >> 16;
  return (x + (x >> 8)) & 0xff;
}

static int trailing_zeros(uint32_t x) { return ones(~x & (x - 1)); }

static int leading_zeros_64(uint64_t x) {
  return x >> 32 ? leading_zeros(x >> 32) : 32 + leading_zeros(x);
}

static int trailing_zeros_64(uint64_t x) {
  return (uint32_t)x ? trailing_zeros(x) : 32 + trailing_zeros(x >> 32);
}

WEAK int __clzsi2(uint32_t x) { return leading_zeros(x); }
WEAK int __clzdi2(uint64_t x) { return leading_zeros_64(x); }
WEAK int __ctzsi2(uint32_t x) { return trailing_zeros(x); }
WEAK int __ctzdi2(uint64_t x) { return trailing_zeros_64(x); }
WEAK int __clrsbsi2(int32_t x) { return leading_zeros(x < 0 ? ~x : x) - 1; }
WEAK int __clrsbdi2(int64_t x) { return leading_zeros_64(x < 0 ? ~x : x) - 1; }
WEAK int __ffssi2(uint32_t x) { return x ? trailing_zeros(x) + 1 : 0; }
WEAK int __ffsdi2(uint64_t x) { return x ? trailing_zeros_64(x) + 1 : 0; }
WEAK int ffs(int x) { return x ? trailing_zeros(x) + 1 : 0; }
WEAK int __popcountsi2(uint32_t x) { return ones(x); }
WEAK int __popcountdi2(uint64_t x) { return ones(x) + ones(x >> 32); }
WEAK int __paritysi2(uint32_t x) { return ones(x) & 1; }
WEAK int __paritydi2(uint64_t x) { return ones(x ^ x >> 32) & 1; }

WEAK uint32_t __bswapsi2(uint32_t x) {
  return x << 24 | (x & 0xff00) << 8 | (x >> 8 & 0xff00) | x >> 24;
}

WEAK uint64_t __bswapdi2(uint64_t x) { return (uint64_t)__bswapsi2(x) << 32 | __bswapsi2(x >> 32); }
