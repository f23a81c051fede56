/* Division in the sizes that the processor offers. */

#ifndef _COMPILER_DIVIDE_H
#define _COMPILER_DIVIDE_H

#include <stdint.h>

/* One udiv. The quotient saturates if it does not fit in 32 bits, and a zero divisor traps. */
static inline uint32_t divide_long(uint64_t dividend, uint32_t divisor) {
  uint32_t quotient;
  __asm__ volatile("wr %1, %%y\n\tudiv %2, %3, %0"
                   : "=r"(quotient)
                   : "r"((uint32_t)(dividend >> 32)), "r"((uint32_t)dividend), "r"(divisor));
  return quotient;
}

/*
 * One step of long division in base 2^32: returns remainder * 2^32 / divisor and updates the
 * remainder. The divisor's top bit must be set, and the remainder must be less than it.
 */
static inline uint32_t divide_step(uint64_t *remainder, uint64_t divisor) {
  uint32_t high = divisor >> 32;
  /* The divisor's high word alone gives an estimate that is at most 2 too big. */
  uint32_t digit = divide_long(*remainder, high);
  uint64_t rest = *remainder - (uint64_t)digit * high;
  uint64_t owed = (uint64_t)digit * (uint32_t)divisor;
  while (rest <= UINT32_MAX && owed > rest << 32) {
    digit--;
    rest += high;
    owed -= (uint32_t)divisor;
  }
  *remainder = (rest << 32) - owed;
  return digit;
}

#endif
