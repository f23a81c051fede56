/* Hands out the caller's own slice. Nothing is ever freed, so what is left is still zero. */

#include "runtime.h"
#include "slice.h"

static uint32_t allocated;

static uint32_t first_free_offset(void) {
  uint32_t start = round_up((uintptr_t)__aw_spread_end, AW_LINE_BYTES);
  if (aw_node() == 0) start = round_up((uintptr_t)__aw_shared_end, AW_LINE_BYTES) - slice_base(0);
  return start + allocated;
}

static uint32_t room(void) { return __aw_io_read(AW_REG_SHARED_BYTES) - first_free_offset(); }

void *__aw_try_shared_alloc(size_t bytes) {
  void *memory = NULL;
  if (bytes == 0) bytes = 1;
  uint32_t outside = begin_exclusive();
  if (bytes <= room()) {
    memory = (void *)(slice_base(aw_node()) + first_free_offset());
    allocated += round_up(bytes, AW_LINE_BYTES);
  }
  end_exclusive(outside);
  return memory;
}

void *aw_shared_alloc(size_t bytes) {
  void *memory = __aw_try_shared_alloc(bytes);
  if (memory) return memory;
  __aw_fatal("out of shared memory: aw_shared_alloc wants %u bytes and %u are left: "
             "raise memory.sharedKiB",
             (unsigned)bytes, (unsigned)room());
}
