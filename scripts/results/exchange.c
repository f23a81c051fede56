/* In each step every node updates its own words of an array, and then reads the next node's. */

#include <alewife.h>
#include <stdio.h>

#define NODES 4
#define WORDS 1024
#define STEPS 4

/* The array is dealt out to the nodes in runs of RUN words. */
AW_SHARED static volatile _Alignas(AW_LINE_BYTES) uint32_t words[WORDS / NODES / RUN][NODES][RUN];

int main(void) {
  const int self = aw_node();
  uint32_t wrong = 0;
  aw_barrier();
  uint32_t start = aw_cycles();
  for (uint32_t step = 1; step <= STEPS; step++) {
    for (int i = 0; i < WORDS / NODES; i++) words[i / RUN][self][i % RUN] = step;
    aw_barrier();
    for (int i = 0; i < WORDS / NODES; i++) {
      wrong |= words[i / RUN][(self + 1) % NODES][i % RUN] != step;
    }
    aw_barrier();
  }
  if (self == 0) printf("%u\n", (unsigned)(aw_cycles() - start));
  return wrong;
}
