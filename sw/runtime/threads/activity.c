/*
 * Tells the hardware whether any thread is at work, and ends time slices while one is.
 */

#include "boot/timer.h"
#include "internal.h"

#define DEFAULT_TIME_SLICE 20000
#define SHORTEST_TIME_SLICE 1000

#define PATIENCE_CYCLES 500000

uint32_t __aw_working_threads;

static bool timing_slice;
static bool timing_idleness;
static uint32_t idle_since;

static void end_slice(void);

uint32_t __aw_time_slice(void) {
  uint32_t cycles = aw_options.time_slice ?: DEFAULT_TIME_SLICE;
  return cycles < SHORTEST_TIME_SLICE ? SHORTEST_TIME_SLICE : cycles;
}

void __aw_start_slice(void) {
  uint32_t cycles = __aw_time_slice();
  timing_slice = true;
  if (cycles != AW_NO_TIME_SLICE) __aw_set_alarm(TIME_SLICE_ALARM, cycles, end_slice);
}

static void end_slice(void) {
  timing_slice = false;
  if (__aw_working_threads == 0) return;
  __aw_start_slice();
  __aw_request_yield();
}

void __aw_set_working(struct thread *thread, bool working) {
  if (thread->working == working) return;
  thread->working = working;
  if (!working) {
    if (--__aw_working_threads == 0) begin_waiting();
    return;
  }
  __aw_working_threads++;
  end_waiting();
  timing_idleness = false;
  if (!timing_slice) __aw_start_slice();
}

bool __aw_out_of_patience(void) {
  if (__aw_working_threads > 0) return false;
  if (!timing_idleness) idle_since = aw_cycles();
  timing_idleness = true;
  /* The caller has a better report to make than a hang. */
  end_waiting();
  return aw_cycles() - idle_since > PATIENCE_CYCLES;
}
