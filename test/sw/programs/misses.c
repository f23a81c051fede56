/* Three threads of node 0 read lines of the farthest node. Prints the cycles and the switches. */

#include <alewife.h>
#include <stdio.h>

#define THREADS 3
#define LINES 200
#define LINE_WORDS (AW_LINE_BYTES / 4)

AW_SHARED static volatile uint32_t *far;

static void read_lines(void *start) {
  volatile uint32_t *words = start;
  for (int line = 0; line < LINES; line++) words[line * LINE_WORDS];
}

int main(void) {
  if (aw_node() == aw_nodes() - 1) far = aw_shared_alloc(THREADS * LINES * AW_LINE_BYTES);
  aw_barrier();
  if (aw_node() != 0) return 0;

  uint32_t cycles = aw_cycles(), switches = aw_counter(AW_COUNTER_CONTEXT_SWITCHES);
  aw_thread_t threads[THREADS];
  for (int i = 0; i < THREADS; i++) {
    threads[i] = aw_spawn(0, read_lines, (void *)&far[i * LINES * LINE_WORDS]);
  }
  for (int i = 0; i < THREADS; i++) aw_join(threads[i]);
  printf("%u %u", aw_cycles() - cycles, aw_counter(AW_COUNTER_CONTEXT_SWITCHES) - switches);
}
