/* A node with nothing else to run waits by spinning. */

#include "wait.h"

WEAK void __aw_pause(void) {}

/* Inlined with a constant test, so that the loop is no longer than the test needs. */
static inline void spin(struct condition condition) {
  while (!holds(&condition)) __aw_pause();
}

void __aw_wait(const struct condition *condition) {
  if (__aw_wait_among_threads && __aw_wait_among_threads(condition)) return;
  begin_waiting();
  if (condition->test == EQUAL) spin((struct condition){EQUAL, condition->word, condition->value});
  else spin(*condition);
  end_waiting();
}

NORETURN void __aw_idle(void) {
  for (;;) wait_until(NEVER, NULL, 0);
}
