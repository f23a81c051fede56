/* What locks share with wide atomics and the message runtime. */

#ifndef _PARALLEL_LOCK_H
#define _PARALLEL_LOCK_H

#include <alewife.h>
#include <stdbool.h>

#include "wait.h"

/* In turns of the wait loop. The longest grows with the machine, to bound the load on the home. */
#define FIRST_DELAY 2
#define LONGEST_DELAY_PER_NODE 8

static inline void back_off(uint32_t *delay) {
  /* The clock's low bits keep waiters from falling into step. */
  uint32_t jitter = __aw_io_read(AW_COUNTER_CYCLES) & (*delay - 1);
  for (uint32_t turn = 0; turn < *delay / 2 + jitter; turn++) __aw_pause();
  if (*delay < LONGEST_DELAY_PER_NODE * __aw_io_read(AW_REG_NODES)) *delay *= 2;
}

static inline bool take_lock(aw_lock_t *lock) {
  return __atomic_exchange_n(lock, 1, __ATOMIC_ACQUIRE) == 0;
}

/* Null unless the program uses messages. */
WEAK bool __aw_take_lock_among_handlers(aw_lock_t *);
WEAK void __aw_note_unlocked(void);

#endif
