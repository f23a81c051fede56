/*
 * What the rest of the runtime sees of handlers' stacks. They are reached through a table, so that
 * the linker keeps them only in a program that both has handlers and can wait for its threads.
 */

#ifndef _HANDLERS_HOOKS_H
#define _HANDLERS_HOOKS_H

#include <alewife.h>
#include <stdbool.h>

#include "runtime.h"

struct base_frame;
struct condition;

/* Gives direct delivery its first stack. */
WEAK void __aw_start_direct_stack(void);

/* Calls a handler at the caller's PIL. Returns when it has ended or been set aside. */
WEAK void __aw_run_on_own_stack(aw_handler_t, int from, const uint32_t *words, int count);

/*
 * For a handler that has to wait. `local` says that only this node can end the wait. True once the
 * condition has held; false at once if the caller is no handler, or cannot be set aside.
 */
WEAK bool __aw_wait_in_handler(const struct condition *, bool local);

/* The running thread's stack pointer, even from a handler's stack. */
WEAK char *__aw_thread_stack_pointer(void);

struct stack_calls {
  __typeof__(__aw_start_direct_stack) *start_direct;
  __typeof__(__aw_run_on_own_stack) *run;
  __typeof__(__aw_wait_in_handler) *wait;
  __typeof__(__aw_thread_stack_pointer) *thread_stack_pointer;
};

/* Each part of the runtime that can wait for a thread of its own node defines the table. */
extern WEAK const struct stack_calls __aw_stack_call_table;
#define WAITS_FOR_THREADS                                                                        \
  const struct stack_calls __aw_stack_call_table = {__aw_start_direct_stack,                     \
                                                    __aw_run_on_own_stack, __aw_wait_in_handler, \
                                                    __aw_thread_stack_pointer}

/* Points to it once the program has handlers of its own. */
extern const struct stack_calls *__aw_stack_calls;

/* Null unless the program sends messages of its own. */
WEAK void __aw_start_program_handlers(void);

/*
 * Calls the handler from `base` with this limit, or from the caller's stack if `base` is null.
 * False if it was set aside. Null unless the program has handlers of its own.
 */
WEAK bool __aw_call_from(int from, const uint32_t *words, int count, aw_handler_t,
                         struct base_frame *base, char *limit);

/* A call that the handler can be set aside from, or jump out of. */
static inline void run_handler(aw_handler_t handler, int from, const uint32_t *words, int count) {
  if (__aw_stack_calls) __aw_stack_calls->run(handler, from, words, count);
  else if (__aw_call_from) __aw_call_from(from, words, count, handler, NULL, NULL);
  else handler(from, words, count);
}

#endif
