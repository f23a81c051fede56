/*
 * A handler that wanted a lock held by a thread of its own node would have to be set aside, and so
 * lose its turn. Handlers are therefore put off while any thread holds one. The holder may be
 * waiting for a handler in turn, so they are put off only for a time, and not at all once it calls
 * aw_await.
 */

#include "boot/timer.h"
#include "internal.h"
#include "parallel/lock.h"

/* Handlers wait for one to two of these: several time slices, since the holder may lose its turn.
 */
#define PERIOD_CYCLES 100000

uint32_t __aw_lock_holders;

/* A time-out begins a new era, in which the locks taken before it do not count. */
static uint32_t era;
static _Thread_local uint32_t own_era, own_locks;

static bool timing, admitted_in_period;

static void admit_handlers(void) {
  __aw_lock_holders = 0;
  admitted_in_period = true;
  write_register(AW_REG_INTERRUPTS_ENABLED, DELIVERING_INTERRUPTS | DIVERTING_INTERRUPTS);
}

static void start_period(void);

static void end_period(void) {
  timing = false;
  if (__aw_lock_holders == 0) return;
  if (admitted_in_period) return start_period();
  era++;
  admit_handlers();
}

static void start_period(void) {
  timing = true;
  admitted_in_period = false;
  __aw_set_alarm(LOCK_ALARM, PERIOD_CYCLES, end_period);
}

static void note_taken(void) {
  if (own_era != era) own_locks = 0;
  own_era = era;
  if (own_locks++ == 0) __aw_lock_holders++;
  write_register(AW_REG_INTERRUPTS_ENABLED, DIVERTING_INTERRUPTS);
  if (!timing) start_period();
}

static void forget_locks(uint32_t count) {
  uint32_t outside = mask();
  if (own_era == era && own_locks > 0) {
    own_locks -= count;
    if (own_locks == 0 && --__aw_lock_holders == 0) admit_handlers();
  }
  unmask(outside);
}

static bool in_thread(void) { return interrupt_level() == 0 || may_poll(); }

bool __aw_take_lock_among_handlers(aw_lock_t *lock) {
  if (!in_thread()) return take_lock(lock);
  uint32_t outside = mask();
  bool taken = take_lock(lock);
  if (taken) note_taken();
  unmask(outside);
  return taken;
}

void __aw_note_unlocked(void) {
  if (in_thread()) forget_locks(1);
}

void __aw_forget_own_locks(void) { forget_locks(own_locks); }
