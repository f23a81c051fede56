/*
 * Test-and-test-and-set locks with exponential back-off.
 *
 * A waiter backs off after every look, not only after a lost race: once there are more waiters than
 * directory pointers, their reads evict one another and each look is a trip to the home.
 */

#include "lock.h"

#include "wait.h"

/* In turns of the wait loop. The longest grows with the machine, to bound the load on the home. */
#define FIRST_DELAY 2
#define LONGEST_DELAY_PER_NODE 8

int aw_try_lock(aw_lock_t *lock) {
  return __aw_take_lock_among_handlers ? __aw_take_lock_among_handlers(lock) : take_lock(lock);
}

static void contend(aw_lock_t *lock) {
  uint32_t longest = LONGEST_DELAY_PER_NODE * __aw_io_read(AW_REG_NODES);
  uint32_t delay = FIRST_DELAY;

  if (!__aw_wait_among_threads) begin_spinning();
  do {
    /* The clock's low bits keep waiters from falling into step. */
    uint32_t jitter = __aw_io_read(AW_COUNTER_CYCLES) & (delay - 1);
    for (uint32_t turn = 0; turn < delay / 2 + jitter; turn++) __aw_pause();
    if (delay < longest) delay *= 2;
    /* The holder may be a thread of this node. */
    if (__aw_wait_among_threads) wait_until(EQUAL, lock, 0);
  } while (*lock != 0 || !aw_try_lock(lock));
  if (!__aw_wait_among_threads) end_waiting();
}

void aw_lock(aw_lock_t *lock) {
  if (!aw_try_lock(lock)) contend(lock);
}

void aw_unlock(aw_lock_t *lock) {
  __atomic_store_n(lock, 0, __ATOMIC_RELEASE);
  if (__aw_note_unlocked) __aw_note_unlocked();
}
