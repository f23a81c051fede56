/* Selects float for the headers that are written once for both formats. */

#ifndef _MATH_BINARY32_H
#define _MATH_BINARY32_H

#include <stdint.h>

typedef float real_t;
typedef uint32_t bits_t;

#define WIDTH 32
#define FRACTION_BITS 23

/* Names a function as C does for this format, and as GCC's helpers do. */
#define C_NAME(name) name##f
#define GCC_NAME(before, after) before##sf##after
#define GCC_COMPLEX_NAME(before) before##sc3

#endif
