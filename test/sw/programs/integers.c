/* The helpers that GCC calls for 64-bit and bit-counting operations. */

#include "random.h"

#define UNSIGNED(expression) DIGEST(uint64_t, random_integer, expression)
#define SIGNED(expression) DIGEST(int64_t, random_integer, expression)
#define WORD(expression) DIGEST(int32_t, random_integer, expression)

int main(void) {
  UNSIGNED(a * b);
  UNSIGNED(b ? a / b : 0);
  UNSIGNED(b ? a % b : 0);
  SIGNED(b && b != -1 ? a / b : 0);
  SIGNED(b && b != -1 ? a % b : 0);
  WORD(b && b != -1 ? (uint64_t)(a / b) * 3 + a % b : 0);
  WORD(b ? (uint32_t)a / b * 3 + (uint32_t)a % b : 0);
  UNSIGNED(a << (b & 63));
  UNSIGNED(a >> (b & 63));
  SIGNED(a >> (b & 63));
  UNSIGNED(a ? __builtin_clzll(a) * 100 + __builtin_ctzll(a) : 0);
  WORD(a ? __builtin_clz(a) * 100 + __builtin_ctz(a) : 0);
  SIGNED(__builtin_clrsbll(a) * 100 + __builtin_ffsll(a));
  WORD(__builtin_clrsb(a) * 100 + __builtin_ffs(a));
  UNSIGNED(__builtin_popcountll(a) * 2 + __builtin_parityll(b));
  WORD(__builtin_popcount(a) * 2 + __builtin_parity(b));
  UNSIGNED(__builtin_bswap64(a) + __builtin_bswap32(b));
}
