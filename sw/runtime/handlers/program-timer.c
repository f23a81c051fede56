/* The program's timer. */

#include "boot/timer.h"

#include "stacks.h"

LINK(__aw_handler_stacks);

static void (*program_handler)(void);

/* A handler is at work, whatever it interrupted. It ignores the arguments that it does not take. */
static void ring(void) {
  end_waiting();
  if (program_handler) run_handler((aw_handler_t)program_handler, 0, NULL, 0);
}

void aw_set_timer(uint32_t cycles, void (*handler)(void)) {
  uint32_t outside = mask();
  __aw_stack_calls = &__aw_stack_call_table;
  program_handler = handler;
  __aw_set_alarm(PROGRAM_ALARM, cycles, ring);
  unmask(outside);
}
