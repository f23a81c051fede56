/* Hands out the caller's own slice. Nothing is ever freed, so what is left is still zero. */

#include "runtime.h"
#include "slice.h"

void *aw_shared_alloc(size_t bytes) {
  static uint32_t allocated;

  uint32_t node = __aw_io_read(AW_REG_NODE);
  uint32_t start = SLICE_HEADER_BYTES;
  if (node == 0) start = round_up((uintptr_t)__aw_shared_end, AW_LINE_BYTES) - slice_base(0);
  uint32_t room = __aw_io_read(AW_REG_SHARED_BYTES) - start;

  /* Claimed atomically, in case an interrupt handler allocates too. */
  uint32_t size = bytes == 0 ? AW_LINE_BYTES : round_up(bytes, AW_LINE_BYTES);
  uint32_t offset = __atomic_fetch_add(&allocated, size, __ATOMIC_RELAXED);
  if (bytes > room || offset + size > room) {
    __aw_fatal("out of shared memory: aw_shared_alloc wants %u bytes and %u are left: "
               "raise memory.sharedKiB",
               (unsigned)bytes, (unsigned)(room - offset));
  }
  return (void *)(slice_base(node) + start + offset);
}
