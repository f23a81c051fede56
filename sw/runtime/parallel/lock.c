/*
 * Test-and-test-and-set locks with exponential back-off.
 *
 * A waiter backs off after every look, not only after a lost race: once there are more waiters than
 * directory pointers, their reads evict one another and each look is a trip to the home.
 */

#include "lock.h"

#include "wait.h"

#define HINTS 8

WAITS_FOR_THREADS;

/* Most of the locks that this node holds. A handler that wants one need not hope for another node.
 */
static aw_lock_t *volatile held[HINTS];

static aw_lock_t *volatile *hint(aw_lock_t *lock) {
  uintptr_t word = (uintptr_t)lock / sizeof *lock;
  return &held[(word ^ word / HINTS) % HINTS];
}

int aw_try_lock(aw_lock_t *lock) {
  bool taken =
      __aw_take_lock_among_handlers ? __aw_take_lock_among_handlers(lock) : take_lock(lock);
  if (taken) *hint(lock) = lock;
  return taken;
}

static void contend(aw_lock_t *lock) {
  uint32_t delay = FIRST_DELAY;

  if (!__aw_wait_among_threads) begin_spinning();
  do {
    back_off(&delay);
    /* The holder may be a thread of this node. */
    if (__aw_wait_among_threads) wait_until(EQUAL, lock, 0);
  } while (*lock != 0 || !aw_try_lock(lock));
  if (!__aw_wait_among_threads) end_waiting();
}

void aw_lock(aw_lock_t *lock) {
  while (!aw_try_lock(lock)) {
    if (!waited_in_handler(EQUAL, lock, 0, *hint(lock) == lock)) return contend(lock);
  }
}

void aw_unlock(aw_lock_t *lock) {
  __atomic_store_n(lock, 0, __ATOMIC_RELEASE);
  *hint(lock) = NULL;
  if (__aw_note_unlocked) __aw_note_unlocked();
}
