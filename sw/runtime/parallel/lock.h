/* What locks share with the message runtime. */

#ifndef _PARALLEL_LOCK_H
#define _PARALLEL_LOCK_H

#include <alewife.h>
#include <stdbool.h>

#include "runtime.h"

static inline bool take_lock(aw_lock_t *lock) {
  return __atomic_exchange_n(lock, 1, __ATOMIC_ACQUIRE) == 0;
}

/* Null unless the program uses messages. */
WEAK bool __aw_take_lock_among_handlers(aw_lock_t *);
WEAK void __aw_note_unlocked(void);

#endif
