/* Multiplies and divides significands, taken as fractions of a whole bits_t. */

#ifndef _MATH_SIGNIFICAND_H
#define _MATH_SIGNIFICAND_H

#include "compiler/divide.h"

/* The top half of a product, with a sticky bit for the bottom half. */
static inline bits_t multiply_high(bits_t a, bits_t b) {
#if WIDTH == 32
  uint64_t product = (uint64_t)a * b;
  return product >> 32 | ((uint32_t)product != 0);
#else
  uint32_t a_high = a >> 32, a_low = a, b_high = b >> 32, b_low = b;
  uint64_t low = (uint64_t)a_low * b_low;
  uint64_t first = (uint64_t)a_high * b_low + (low >> 32);
  uint64_t second = (uint64_t)a_low * b_high + (uint32_t)first;
  uint64_t high = (uint64_t)a_high * b_high + (first >> 32) + (second >> 32);
  return high | ((uint32_t)(low | second) != 0);
#endif
}

/* a * 2^WIDTH / b, with a sticky bit for the remainder. a is less than b, whose top bit is set. */
static inline bits_t divide_fraction(bits_t a, bits_t b) {
#if WIDTH == 32
  uint32_t quotient = divide_long((uint64_t)a << 32, b);
  return quotient | (quotient * b != 0);
#else
  uint64_t high = divide_step(&a, b);
  uint32_t low = divide_step(&a, b);
  return high << 32 | low | (a != 0);
#endif
}

#endif
