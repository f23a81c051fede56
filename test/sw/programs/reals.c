/* A short run of soft float, sqrt and printf("%f"), for the simulated machine. */

#include <math.h>

#include "random.h"

int main(void) {
  for (int round = 0; round < ROUNDS; round++) {
    volatile double a = (int64_t)random_integer() / 1e15;
    volatile double b = below(1000) + 0.1;
    volatile float x = a, y = b;
    printf("%f %.17g %a %.3e %f %a\n", a + b, a * b, a / b - 1, sqrt(b), x * y, sqrtf(x / y * x));
  }
}
