/* Prints a function, its operands and its result on each line, for comparison within a tolerance.
 */

#include <math.h>

#include "random.h"

static void show(const char *name, double a, double b, double result) {
  printf("%s %a %a 0x%llx\n", name, a, b, (unsigned long long)double_bits(result));
}

#define SHOW(f) show(#f, a, 0, f(a))
#define SHOW_2(f) show(#f, a, b, f(a, b))

static void show_all(double a, double b) {
  SHOW(exp), SHOW(exp2), SHOW(expm1), SHOW(log), SHOW(log2), SHOW(log10), SHOW(log1p), SHOW(cbrt);
  SHOW(sinh), SHOW(cosh), SHOW(tanh), SHOW(sin), SHOW(cos), SHOW(tan);
  SHOW(asin), SHOW(acos), SHOW(atan), SHOW_2(atan2), SHOW_2(pow), SHOW_2(hypot);
}

int main(void) {
  static const double special[] = {0, -0.0, 1, -1, 0.5, -3, 2, M_PI, INFINITY, -INFINITY, NAN};
  for (int i = 0; i < 11 * 11; i++) show_all(special[i % 11], special[i / 11]);
  for (int i = 0; i < ROUNDS / 20; i++) {
    double a = random_double(), b = random_double();
    show_all(a, b);
  }
  /* Programs count on these being whole numbers. */
  for (int base = 2; base <= 10; base++) {
    for (int n = 0; n < 12; n++) show("exact", base, n, pow(base, n));
    show("exact", base, 0, log10(pow(10, base)) + log2(1 << base) + cbrt(base * base * base));
    show("exact", base, 0, hypot(3 * base, 4 * base) + exp2f(base) + powf(base, 3));
  }
}
