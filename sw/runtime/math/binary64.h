/* Selects double for the headers that are written once for both formats. */

#ifndef _MATH_BINARY64_H
#define _MATH_BINARY64_H

#include <stdint.h>

typedef double real_t;
typedef uint64_t bits_t;

#define WIDTH 64
#define FRACTION_BITS 52

/* Names a function as C does for this format, and as GCC's helpers do. */
#define C_NAME(name) name
#define GCC_NAME(before, after) before##df##after
#define GCC_COMPLEX_NAME(before) before##dc3

#endif
