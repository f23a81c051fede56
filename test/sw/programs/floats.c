/* Every operation whose result IEEE 754 fixes to the bit, in both formats. */

#include <math.h>

#include "random.h"

#define CHECK(type, expression) DIGEST(type, random_##type, type##_bits(expression))
#define FROM(type, integer) DIGEST(integer, random_integer, type##_bits(a))
#define TO(type, integer, low, high) \
  DIGEST(type, random_##type, a > low && a < high ? (uint64_t)(integer)a : 0)

#define CHECK_ALL(type, f)                                                             \
  static void check_##type(void) {                                                     \
    int exponent;                                                                      \
    type whole;                                                                        \
    CHECK(type, a + b);                                                                \
    CHECK(type, a - b);                                                                \
    CHECK(type, a * b);                                                                \
    CHECK(type, a / b);                                                                \
    CHECK(type, a * b / b - a);                                                        \
    CHECK(type, sqrt##f(a));                                                           \
    CHECK(type, sqrt##f(a * a));                                                       \
    CHECK(type, fmod##f(a, b));                                                        \
    CHECK(type, floor##f(a / 16));                                                     \
    CHECK(type, ceil##f(a / 16));                                                      \
    CHECK(type, trunc##f(a));                                                          \
    CHECK(type, round##f(a));                                                          \
    CHECK(type, rint##f(a));                                                           \
    CHECK(type, copysign##f(fabs##f(a), b));                                           \
    CHECK(type, a == b ? 0 : fmin##f(a * 2, b * 2) - fmax##f(a * 2, b * 2));           \
    CHECK(type, ldexp##f(a, (int)below(4400) - 2200));                                 \
    CHECK(type, ldexp##f(a, (int)below(80) - 40));                                     \
    CHECK(type, (a = frexp##f(a, &exponent), a + exponent));                           \
    CHECK(type, (a = modf##f(a, &whole), below(2) ? a : whole));                       \
    CHECK(type, __builtin_powi##f(a, (int)below(20) - 10));                            \
    DIGEST(type, random_##type, (a < b) + 2 * (a <= b) + 4 * (a == b) + 8 * (a != b)); \
    DIGEST(type, random_##type, (a > b) + 2 * (a >= b) + 4 * !!isunordered(a, b));     \
    FROM(type, int32_t);                                                               \
    FROM(type, uint32_t);                                                              \
    FROM(type, int64_t);                                                               \
    FROM(type, uint64_t);                                                              \
    TO(type, int32_t, -0x1p31 - 1, 0x1p31);                                            \
    TO(type, uint32_t, -1, 0x1p32);                                                    \
    TO(type, int64_t, -0x1p63, 0x1p63);                                                \
    TO(type, uint64_t, -1, 0x1p64);                                                    \
  }

CHECK_ALL(float, f)
CHECK_ALL(double, )

static void check_complex(void) {
  static const double parts[] = {0, 2, -0.5, INFINITY, NAN};
  for (int i = 0; i < 5 * 5 * 5 * 5; i++) {
    volatile _Complex double x = __builtin_complex(parts[i % 5], parts[i / 5 % 5]);
    volatile _Complex double y = __builtin_complex(parts[i / 25 % 5], parts[i / 125]);
    _Complex double results[] = {x * y, x / y};
    for (int j = 0; j < 2; j++) {
      printf("%llx %llx\n", (unsigned long long)double_bits(__real__ results[j] + 0.0),
             (unsigned long long)double_bits(__imag__ results[j] + 0.0));
    }
  }
}

int main(void) {
  check_float();
  check_double();
  DIGEST(double, random_double, float_bits(a));
  DIGEST(double, random_double, float_bits(a * 0x1p-135));
  DIGEST(float, random_float, double_bits(a));
  check_complex();
}
