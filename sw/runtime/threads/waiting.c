/* The waiting algorithms. Each is what a thread does between one look at its word and the next. */

#include "internal.h"

/* About as many as cost what blocking does. */
#define DEFAULT_POLLS 3

void __aw_sleep_if_empty(const volatile uint32_t *);
void __aw_sleep_if_full(const volatile uint32_t *);

const char __aw_waiting_algorithms;

static void switch_spin(void) {
  __aw_fill_contexts();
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
  if (!next && !__aw_has_company()) return;
  if (self->awaited->test != NEVER) __aw_queue_thread(self);
  __aw_replace(next);
}

static aw_waiting_t algorithm(const struct condition *condition, uint32_t polls) {
  if (condition->test == NEVER) return AW_BLOCK;
  if (aw_options.waiting != AW_TWO_PHASE) return aw_options.waiting;
  return polls < (aw_options.polls ?: DEFAULT_POLLS) ? AW_SWITCH_SPIN : AW_BLOCK;
}

bool __aw_wait_among_threads(const struct condition *condition) {
  struct thread *self = current_thread();
  uint32_t outside = mask();
  bool in_handler = outside & AW_PSR_PIL;
  if (in_handler) {
    unmask(outside);
    return false;
  }

  check_stack();
  self->awaited = condition;
  for (uint32_t polls = 0; !holds(condition); polls += polls < UINT32_MAX) {
    __aw_set_working(self, false);
    admit_interrupts();
    switch (algorithm(condition, polls)) {
    case AW_SPIN: begin_waiting(); break;
    case AW_SWITCH_SPIN: switch_spin(); break;
    case AW_SWITCH_BLOCK: switch_block(condition); break;
    default: block(self);
    }
  }
  self->awaited = NULL;
  __aw_set_working(self, true);
  unmask(outside);
  return true;
}
