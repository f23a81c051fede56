/* Under the kernel: the cycles that a load takes longer when the TLB has lost its page. */

#include <alewife.h>
#include <stdio.h>

#define ROW_BYTES (32 * AW_PAGE_BYTES)
#define RIVALS 16

static volatile char *page(int i) { return (char *)0x180000 + 20 * AW_PAGE_BYTES + i * ROW_BYTES; }

__attribute__((noinline)) static uint32_t time_load(volatile char *address) {
  uint32_t start = aw_cycles();
  (void)*address;
  return aw_cycles() - start;
}

int main(void) {
  uint32_t refill = 0;
  for (int round = 0; round < 3; round++) {
    for (int i = 0; i < 4 * RIVALS; i++) (void)page(1 + i % RIVALS)[64 + 16 * (i % RIVALS)];
    refill = time_load(page(0));
    time_load(page(0));
    refill -= time_load(page(0));
  }
  if (aw_node() == 0) printf("%u\n", (unsigned)refill);
  return 0;
}
