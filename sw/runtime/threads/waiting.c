/* The waiting algorithms. Each is what a thread does between one look at its word and the next. */

#include "internal.h"

/* About as many as cost what blocking does. */
#define DEFAULT_POLLS 8

#define POLLS_PER_SEARCH 4

void __aw_sleep_if_empty(const volatile uint32_t *);
void __aw_sleep_if_full(const volatile uint32_t *);

const char __aw_waiting_algorithms;

/* Looking for more to run costs as much as a whole turn, so most turns leave it out. */
static void switch_spin(uint32_t polls) {
  if (polls % POLLS_PER_SEARCH == 0 || !__aw_has_company) __aw_fill_contexts();
  __aw_switch_context();
}

/*
 * The CMMU watches the line of a context's last shared access, so the access that sleeps must come
 * last. Only a full/empty fault can put a context to sleep: for other conditions this switch-spins.
 */
static void switch_block(const struct condition *condition) {
  __aw_fill_contexts();
  stay_awake();
  if (condition->test == FULL) __aw_sleep_if_empty(condition->word);
  if (condition->test == EMPTY) __aw_sleep_if_full(condition->word);
  __aw_switch_context();
}

/* The node's last loaded thread stays until there is another to take its place. */
static void block(struct thread *self) {
  struct thread *next = __aw_next_runnable();
  if (!next && !__aw_has_company) return;
  if (self->awaited->test != NEVER) __aw_queue_thread(self);
  __aw_replace(next);
}

/* Keeps the processor for a time slice. Without time slices, nothing else here will run first. */
static void spin(const struct condition *condition) {
  uint32_t start = aw_cycles(), slice = __aw_time_slice();
  if (slice == AW_NO_TIME_SLICE) begin_waiting();
  else end_waiting();
  while (!holds(condition) && (slice == AW_NO_TIME_SLICE || aw_cycles() - start < slice)) {
    admit_interrupts();
  }
  __aw_io_write(AW_REG_WAITING, __aw_working_threads == 0);
}

static aw_waiting_t algorithm(const struct condition *condition, uint32_t polls) {
  if (condition->test == NEVER) return AW_BLOCK;
  switch (aw_options.waiting) {
  case AW_SPIN: return polls == 0 ? AW_SPIN : AW_BLOCK;
  case AW_TWO_PHASE: return polls < (aw_options.polls ?: DEFAULT_POLLS) ? AW_SWITCH_SPIN : AW_BLOCK;
  default: return aw_options.waiting;
  }
}

void __aw_wait_among_threads(enum test test, const volatile uint32_t *word, uint32_t value) {
  const struct condition *condition = &(struct condition){test, word, value};
  struct thread *self = current_thread();
  uint32_t outside = mask();
  self->awaited = condition;
  for (uint32_t polls = 0; !holds(condition); polls++) {
    if (self->working) __aw_set_working(self, false);
    admit_interrupts();
    switch (algorithm(condition, polls)) {
    case AW_SPIN: spin(condition); break;
    case AW_SWITCH_SPIN: switch_spin(polls); break;
    case AW_SWITCH_BLOCK: switch_block(condition); break;
    default: block(self);
    }
  }
  self->awaited = NULL;
  __aw_set_working(self, true);
  unmask(outside);
}

/* For a thread that a handler's longjmp takes from wherever it was. */
void __aw_abandon_wait(void) {
  mask();
  current_thread()->awaited = NULL;
  __aw_set_working(current_thread(), true);
  unmask(__aw_features);
}
