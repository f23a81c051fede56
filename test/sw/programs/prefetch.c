/* Node 0 uses a line of the last node with and without a prefetch. Prints the cycles it stalled. */

#include <alewife.h>
#include <stdio.h>

AW_SHARED static volatile char *lines;

static void use_line(int line, void (*prefetch)(const volatile void *), int writes) {
  volatile char *byte = &lines[line * AW_LINE_BYTES + 1];
  if (prefetch) prefetch(byte);
  for (uint32_t start = aw_cycles(); aw_cycles() - start < 300;) {
  }
  uint32_t before = aw_counter(AW_COUNTER_MISS_CYCLES);
  if (writes) *byte = 1;
  else *byte;
  printf("%u ", (unsigned)(aw_counter(AW_COUNTER_MISS_CYCLES) - before));
}

int main(void) {
  if (aw_node() == aw_nodes() - 1) lines = aw_shared_alloc(4 * AW_LINE_BYTES);
  aw_barrier();
  if (aw_node() != 0) return 0;
  use_line(0, NULL, 0);
  use_line(1, aw_prefetch, 0);
  use_line(2, aw_prefetch, 1);
  use_line(3, aw_prefetch_for_write, 1);
}
