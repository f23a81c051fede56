/* The running thread's record, and its stack. */

#ifndef _STACK_H
#define _STACK_H

#include <stdbool.h>

#include "layout.h"
#include "runtime.h"

struct thread {
  /* What SLIM holds while the thread is loaded. */
  char *stack_limit;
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

/* The start of a frame, as a window is stored in it. */
struct frame {
  uint32_t locals[8], ins[6];
  /* Null in a thread's outermost frame. */
  struct frame *caller;
  uintptr_t call;
  uint32_t arguments[8];
};

/* A call returns to the second instruction after it. */
#define RETURN_OFFSET 8

extern struct thread __aw_main_thread;
extern bool __aw_main_has_returned;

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

/* Gives the running context a new stack limit. Under a kernel, this is a system call. */
void __aw_set_stack_limit(char *limit);

#endif
