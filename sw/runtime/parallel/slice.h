/* The runtime's part of each node's shared slice. It starts as zeros, and needs no set-up. */

#ifndef _PARALLEL_SLICE_H
#define _PARALLEL_SLICE_H

#include <alewife.h>

#include "layout.h"

#define BARRIER_FAN 4

/* Each member has a cache line to itself. */
struct slice_header {
  /* The last barrier that each of this node's children has reached. */
  _Alignas(AW_LINE_BYTES) volatile uint32_t arrived[BARRIER_FAN];
  /* The last barrier that this node may leave. */
  _Alignas(AW_LINE_BYTES) volatile uint32_t released;
  /* Guards the atomic objects in this slice that are too wide for casa. */
  _Alignas(AW_LINE_BYTES) aw_lock_t atomics;
  /* Threads that other nodes have spawned here, newest first. */
  _Alignas(AW_LINE_BYTES) struct task *volatile inbox;
  /* This node's task records that other nodes have finished with. */
  _Alignas(AW_LINE_BYTES) struct task *volatile returned;
  /* This node's futures that nobody has started. */
  _Alignas(AW_LINE_BYTES) struct future_list {
    aw_lock_t lock;
    struct task *volatile oldest, *volatile newest;
  } futures;
};

_Static_assert(sizeof(struct slice_header) == SLICE_HEADER_BYTES, "layout.h must agree");

static inline uintptr_t slice_base(uint32_t home) {
  return AW_SHARED_BASE + (home << AW_HOME_SHIFT);
}

static inline uint32_t home_of(const volatile void *shared) {
  return ((uintptr_t)shared - AW_SHARED_BASE) >> AW_HOME_SHIFT;
}

static inline struct slice_header *slice_header(uint32_t home) {
  return (struct slice_header *)slice_base(home);
}

#endif
