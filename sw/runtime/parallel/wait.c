/* Waiting by spinning. A waiter's loads hit in its cache until the word is written. */

#include "wait.h"

WEAK void __aw_pause(void) {}

void __aw_wait_until_equal(const volatile uint32_t *word, uint32_t value) {
  if (*word == value) return;
  begin_waiting();
  while (*word != value) __aw_pause();
  end_waiting();
}

NORETURN void __aw_idle(void) {
  begin_waiting();
  for (;;) __aw_pause();
}
