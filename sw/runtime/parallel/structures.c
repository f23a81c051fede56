/* J- and L-structures, and the slow paths of the full/empty calls. */

#include <alewife.h>

#include "wait.h"

WAITS_FOR_THREADS;

void __aw_wait_until_full(const volatile uint32_t *word) { __aw_wait(FULL, word, 0); }

void __aw_wait_until_empty(const volatile uint32_t *word) { __aw_wait(EMPTY, word, 0); }

NORETURN void __aw_report_second_write(const volatile uint32_t *slot) {
  __aw_fatal("the J- or L-structure slot at 0x%x was written while full", (unsigned)slot);
}

int aw_is_full(const volatile uint32_t *word) { return is_full(word); }

volatile uint32_t *aw_l_alloc(size_t slots) {
  size_t bytes;
  if (__builtin_mul_overflow(slots, sizeof(uint32_t), &bytes)) bytes = SIZE_MAX;
  return aw_shared_alloc(bytes);
}

volatile uint32_t *aw_j_alloc(size_t slots) {
  volatile uint32_t *structure = aw_l_alloc(slots);
  for (size_t i = 0; i < slots; i++) aw_j_reset(&structure[i]);
  return structure;
}
