/* Every node reads one variable in its inner loop, and one node changes it now and then. */

#include <alewife.h>
#include <stdio.h>

#define STEPS 4
#define READS 200
#define WORK 6

AW_SHARED static volatile struct { _Alignas(AW_LINE_BYTES) uint32_t value; } hot;

int main(void) {
  uint32_t wrong = 0, start = 0;
  for (uint32_t step = 0; step <= STEPS; step++) {
    if (aw_node() == 0) hot.value = step;
    aw_barrier();
    /* The first step only warms the caches. */
    if (step == 1) start = aw_cycles();
    for (int i = 0; i < READS; i++) {
      wrong |= hot.value != step;
      for (volatile int j = 0; j < WORK; j++) continue;
    }
    aw_barrier();
  }
  if (aw_node() == 0) printf("%u\n", (unsigned)(aw_cycles() - start));
  return wrong;
}
