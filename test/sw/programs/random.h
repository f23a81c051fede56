/* Operands that favour edge cases, the same on the host and the target, and a digest of results. */

#include <stdint.h>
#include <stdio.h>
#include <string.h>

#ifndef ROUNDS
#define ROUNDS 20000
#endif

static inline uint64_t random_bits(void) {
  static uint64_t state = 88172645463325252u;
  state ^= state << 13;
  state ^= state >> 7;
  return state ^= state << 17;
}

static inline unsigned below(unsigned limit) { return (uint32_t)random_bits() % limit; }

/* Long runs of ones and zeros make carries, ties and quotient corrections common. */
static inline uint64_t random_integer(void) {
  uint64_t value = below(2) ? random_bits() : 0;
  for (int runs = below(4); runs > 0; runs--) value ^= UINT64_MAX << below(64);
  if (below(4) == 0) value &= UINT64_MAX << below(64);
  return below(2) ? value : value >> below(64);
}

static inline uint64_t random_encoding(int fraction_bits, int exponent_bits) {
  uint64_t top = (1 << exponent_bits) - 1, fraction = random_integer(), sign = below(2);
  unsigned kind = below(8);
  uint64_t exponent = kind == 0   ? below(3)
                      : kind == 1 ? top - below(3)
                      : kind < 4  ? below(top + 1)
                                  : top / 2 - 8 + below(kind == 4 ? 76 : 16);
  fraction &= (UINT64_C(1) << fraction_bits) - 1;
  return (sign << exponent_bits | exponent) << fraction_bits | fraction;
}

static inline double random_double(void) {
  union {
    uint64_t bits;
    double real;
  } x = {random_encoding(52, 11)};
  return x.real;
}

static inline float random_float(void) {
  union {
    uint32_t bits;
    float real;
  } x = {random_encoding(23, 8)};
  return x.real;
}

/* Processors differ in which NaN they produce. */
static inline uint64_t double_bits(double real) {
  union {
    double real;
    uint64_t bits;
  } x = {real};
  return x.bits << 1 > UINT64_C(0x7ff) << 53 ? 1 : x.bits;
}

static inline uint64_t float_bits(float real) {
  union {
    float real;
    uint32_t bits;
  } x = {real};
  return x.bits << 1 > UINT32_C(0xff) << 24 ? 1 : x.bits;
}

/* Prints one line for an expression: a digest of its value over many operands a and b. */
#define DIGEST(type, operand, expression)                                       \
  do {                                                                          \
    uint64_t digest = 0;                                                        \
    for (int turn = 0; turn < ROUNDS; turn++) {                                 \
      __attribute__((unused)) volatile type a = operand();                      \
      __attribute__((unused)) volatile type b = operand();                      \
      digest = (digest ^ digest >> 29) * 1000003 + (expression);                \
    }                                                                           \
    printf("%s %s: %016llx\n", #type, #expression, (unsigned long long)digest); \
  } while (0)
