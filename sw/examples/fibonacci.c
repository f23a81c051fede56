/*
 * Fibonacci with futures. Node 0 starts the recursion. The other nodes' mains return at once, which
 * leaves those nodes idle, and an idle node takes work from the futures that nobody has started.
 *
 * Change the problem with, for example, --cflags="-DN=22 -DGRAIN=8".
 */

#include <alewife.h>
#include <stdio.h>

#ifndef N
#define N 18
#endif
#ifndef GRAIN
#define GRAIN 6 /* below this, a call is not worth a future */
#endif

static uint32_t sequential(uint32_t n) { return n < 2 ? n : sequential(n - 1) + sequential(n - 2); }

static uint32_t fibonacci(void *argument) {
  uint32_t n = (uintptr_t)argument;
  if (n < GRAIN || n < 2) return sequential(n);
  aw_future_t larger = aw_future(fibonacci, (void *)(n - 1));
  uint32_t smaller = fibonacci((void *)(n - 2));
  return aw_future_free(larger) + smaller;
}

int main(void) {
  if (aw_node() != 0) return 0;

  uint32_t start = aw_cycles();
  uint32_t result = fibonacci((void *)N);
  uint32_t cycles = aw_cycles() - start;

  uint32_t expected = 0, next = 1;
  for (int i = 0; i < N; i++) {
    next += expected;
    expected = next - expected;
  }
  printf("Fibonacci: fib(%d) = %u on %d node%s in %u cycles\n", N, (unsigned)result, aw_nodes(),
         aw_nodes() == 1 ? "" : "s", (unsigned)cycles);
  puts(result == expected ? "PASS" : "FAIL");
  return result != expected;
}
