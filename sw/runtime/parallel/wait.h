/* Waiting for other nodes and threads. Every wait in the runtime goes through here. */

#ifndef _PARALLEL_WAIT_H
#define _PARALLEL_WAIT_H

#include <stdbool.h>

#include "handlers/hooks.h"
#include "processor.h"

/*
 * Nobody signals a waiter. It looks at its word, or the scheduler looks on its behalf, and the look
 * hits in the cache until the word is written. So no wake-up can be lost, and a write costs no more
 * when the word has waiters than its invalidations do.
 */
struct condition {
  enum test { EQUAL, DIFFERENT, FULL, EMPTY, NEVER } test;
  const volatile uint32_t *word;
  uint32_t value;
};

static inline bool is_full(const volatile uint32_t *word) {
  __asm__ volatile("lda [%0] %1, %%g0" : : "r"(word), "n"(AW_ASI_SYNCHRONISING) : "memory");
  return READ_ASR(AW_ASR_CCC) & AW_CCC_FULL;
}

static inline bool holds(const struct condition *condition) {
  enum test test = condition->test;
  if (test <= DIFFERENT) return (*condition->word == condition->value) == (test == EQUAL);
  return test != NEVER && is_full(condition->word) == (test == FULL);
}

/* The hardware reports a hang when every node has been between these two for a long time. */
static inline void begin_waiting(void) { __aw_io_write(AW_REG_WAITING, 1); }
static inline void end_waiting(void) { __aw_io_write(AW_REG_WAITING, 0); }

/* Null unless the program uses messages. */
WEAK void __aw_revoke_atomicity(void);

/* For a wait that keeps the processor. A message handler must first give up the waiting register.
 */
static inline void begin_spinning(void) {
  if (__aw_revoke_atomicity && interrupt_level() != 0) __aw_revoke_atomicity();
  begin_waiting();
}

/* Called on each turn of a spin. */
void __aw_pause(void);

/* Returns when the condition has been seen to hold. Tail calls leave fewer windows to unload. */
void __aw_wait(enum test, const volatile uint32_t *word, uint32_t value);

/* The same, for a caller that is not masked. Null unless the program has threads. */
WEAK void __aw_wait_among_threads(enum test, const volatile uint32_t *word, uint32_t value);

/* As __aw_wait_in_handler, from anywhere. */
static inline bool waited_in_handler(enum test test, const volatile uint32_t *word, uint32_t value,
                                     bool local) {
  return __aw_stack_calls && interrupt_level() != 0 &&
         __aw_stack_calls->wait(&(struct condition){test, word, value}, local);
}

static inline void wait_until(enum test test, const volatile uint32_t *word, uint32_t value) {
  if (!holds(&(struct condition){test, word, value})) __aw_wait(test, word, value);
}

/* Waits for the end of the run, serving interrupts and threads. */
NORETURN void __aw_idle(void);

#endif
