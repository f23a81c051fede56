/*
 * A combining-tree barrier. Arrivals climb to node 0 and the release comes back down.
 *
 * A node spins only on lines in its own slice, and is their only reader. So one directory pointer
 * is enough however many nodes there are. The words hold barrier numbers, and need no resetting.
 */

#include "slice.h"
#include "wait.h"

void aw_barrier(void) {
  static uint32_t barriers;

  uint32_t number = ++barriers;
  uint32_t node = __aw_io_read(AW_REG_NODE);
  uint32_t nodes = __aw_io_read(AW_REG_NODES);
  uint32_t first_child = node * BARRIER_FAN + 1;
  uint32_t children = first_child < nodes ? nodes - first_child : 0;
  if (children > BARRIER_FAN) children = BARRIER_FAN;
  struct slice_header *own = slice_header(node);

  for (uint32_t i = 0; i < children; i++) wait_until(EQUAL, &own->arrived[i], number);
  if (node > 0) {
    slice_header((node - 1) / BARRIER_FAN)->arrived[(node - 1) % BARRIER_FAN] = number;
    wait_until(EQUAL, &own->released, number);
  }
  for (uint32_t i = 0; i < children; i++) slice_header(first_child + i)->released = number;
}
