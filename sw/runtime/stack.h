/* The running thread's record, and the guard on its stack. */

#ifndef _STACK_H
#define _STACK_H

#include <stdbool.h>

#include "layout.h"
#include "runtime.h"

struct thread {
  /* The window overflow handler stops the run if it finds the stack below this. */
  uint32_t *stack_limit;
  /* While the thread is unloaded. */
  char *saved_sp;
  uint32_t saved_psr;
  struct thread *next;
  /* What it waits for. Null if it only wants its turn. */
  const struct condition *awaited;
  struct task *task;
  /* It is loaded, or about to be, and does not wait. */
  bool working;
  bool loaded;
  uint8_t context;
};

_Static_assert(offsetof(struct thread, stack_limit) == THREAD_STACK_LIMIT &&
                   offsetof(struct thread, saved_sp) == THREAD_SAVED_SP &&
                   offsetof(struct thread, saved_psr) == THREAD_SAVED_PSR &&
                   sizeof(struct thread) <= THREAD_BYTES,
               "layout.h must agree");

extern struct thread __aw_main_thread;

static inline struct thread *current_thread(void) {
  struct thread *thread;
  __asm__("mov %%g7, %0" : "=r"(thread));
  return thread;
}

static inline char *stack_pointer(void) {
  char *sp;
  __asm__ volatile("mov %%sp, %0" : "=r"(sp));
  return sp;
}

/* Tells a thread the lowest address that its stack may ever touch. */
static inline void set_stack_floor(struct thread *thread, char *floor) {
  uint32_t *limit = (uint32_t *)(floor + STACK_GUARD_BYTES);
  limit[-1] = STACK_CANARY;
  thread->stack_limit = limit;
}

NORETURN void __aw_leave_overflowed_stack(void);

/*
 * Catches the frames that passed the limit without spilling a window. The heap moves main's limit,
 * so main must not call this where another thread or a handler could run.
 */
static inline void check_stack(void) {
  uint32_t *limit = current_thread()->stack_limit;
  bool within = (intptr_t)stack_pointer() >= (intptr_t)limit;
  if (!within || limit[-1] != STACK_CANARY) __aw_leave_overflowed_stack();
}

/* The same, from anywhere. */
static inline void check_stack_exclusively(void) {
  uint32_t outside = begin_exclusive();
  check_stack();
  end_exclusive(outside);
}

#endif
