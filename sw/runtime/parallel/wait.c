/* A node with nothing else to run waits by spinning. */

#include "wait.h"

WEAK void __aw_pause(void) {}

/* Inlined with a constant test, so that the loop is no longer than the test needs. */
static inline void spin(struct condition condition) {
  while (!holds(&condition)) __aw_pause();
}

static __attribute__((noinline)) void wait_alone(enum test test, const volatile uint32_t *word,
                                                 uint32_t value) {
  if (waited_in_handler(test, word, value, false)) return;
  begin_spinning();
  if (test == EQUAL) spin((struct condition){EQUAL, word, value});
  else spin((struct condition){test, word, value});
  end_waiting();
}

/* The scheduler cannot run another thread in the middle of a handler or an atomic section. */
void __aw_wait(enum test test, const volatile uint32_t *word, uint32_t value) {
  if (__aw_wait_among_threads && interrupt_level() == 0) __aw_wait_among_threads(test, word, value);
  else wait_alone(test, word, value);
}

NORETURN void __aw_idle(void) {
  for (;;) wait_until(NEVER, NULL, 0);
}
