/* Integer arithmetic and pseudo-random numbers. */

#include <inttypes.h>
#include <stdlib.h>

#include "runtime.h"

WEAK int abs(int x) { return x < 0 ? -x : x; }
WEAK long labs(long x) { return x < 0 ? -x : x; }
WEAK long long llabs(long long x) { return x < 0 ? -x : x; }
WEAK intmax_t imaxabs(intmax_t x) { return x < 0 ? -x : x; }

WEAK div_t div(int a, int b) { return (div_t){a / b, a % b}; }
WEAK ldiv_t ldiv(long a, long b) { return (ldiv_t){a / b, a % b}; }
WEAK lldiv_t lldiv(long long a, long long b) { return (lldiv_t){a / b, a % b}; }
WEAK imaxdiv_t imaxdiv(intmax_t a, intmax_t b) { return (imaxdiv_t){a / b, a % b}; }

static uint64_t random_state = 1;

WEAK void srand(unsigned seed) { random_state = seed; }

/* Knuth's 64-bit linear congruential generator. Its top bits are the good ones. */
WEAK int rand(void) {
  random_state = random_state * 6364136223846793005u + 1442695040888963407u;
  return random_state >> 33;
}
