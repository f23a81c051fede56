/*
 * longjmp in a handler. A jump out of one is made in two steps: the handler returns, so that the
 * runtime ends the interrupt as usual, and then the interrupted code makes the jump.
 */

#include <setjmp.h>

#include "stacks.h"

enum { SAVED_SP, SAVED_CALL };

/* The calls of a handler, of a trap's C code, and of a handler straight from its trap's frame. */
extern const char __aw_handler_call[], __aw_trap_call[];
extern WEAK const char __aw_direct_call[];

/* Null unless the program has threads. */
WEAK void __aw_abandon_wait(void);

static bool holds_target(const struct frame *frame, const jmp_buf target) {
  return (uintptr_t)frame <= target[SAVED_SP] && target[SAVED_SP] < (uintptr_t)frame->caller;
}

static bool is_direct(const struct frame *frame) {
  return __aw_direct_call && frame->call == (uintptr_t)__aw_direct_call;
}

/* Whether the frame's caller is a base frame, which may lie on another stack than its own caller.
 */
static bool is_handler(const struct frame *frame) {
  return frame->call == (uintptr_t)__aw_handler_call || is_direct(frame);
}

/* The frame that the one with the target called. Every window must have been flushed. */
static struct frame *callee_of(const jmp_buf target, struct frame *frame, bool *leaves_handler) {
  for (; frame->caller; frame = frame->caller) {
    if (frame->call + RETURN_OFFSET == (uintptr_t)__aw_end_resumed_handler) {
      __aw_fatal("longjmp cannot leave a handler that has become a thread");
    }
    if (is_handler(frame)) *leaves_handler = true;
    else if (!frame->caller->caller || holds_target(frame->caller, target)) break;
  }
  return frame->caller && holds_target(frame->caller, target) ? frame : NULL;
}

/* Takes the place of the interrupted instruction, which may have been in a wait. */
static NORETURN void jump_from_interrupt(jmp_buf target, int value) {
  end_waiting();
  if (__aw_abandon_wait && interrupt_level() == 0) __aw_abandon_wait();
  longjmp(target, value);
}

static NORETURN void leave_handler(jmp_buf target, int value, struct frame *handler,
                                   const struct frame *last) {
  while (!is_handler(handler)) handler = handler->caller;
  struct frame *frame = handler;
  for (; frame->call != (uintptr_t)__aw_trap_call; frame = frame->caller) {
    if (frame == last) __aw_fatal("longjmp cannot leave a handler that aw_poll called");
    if (is_direct(frame)) break;
  }
  struct trap_frame *trap = (struct trap_frame *)frame->caller;
  trap->pc = (uintptr_t)jump_from_interrupt;
  trap->next_pc = trap->pc + 4;
  trap->outs[0] = (uintptr_t)target;
  trap->outs[1] = value;
  __aw_return_from(handler);
}

/* longjmp calls this first. It returns if the jump has nothing to do with a handler. */
void __aw_jump_in_handler(jmp_buf target, int value) {
  if (interrupt_level() == 0) return;
  bool leaves_handler = false;
  struct frame *own = (struct frame *)stack_pointer();
  flush_windows();
  struct frame *callee = callee_of(target, own, &leaves_handler);
  if (!callee && leaves_handler) {
    __aw_fatal("longjmp from a handler must go to the thread that the handler interrupted");
  }
  if (!callee) return;
  if (leaves_handler) leave_handler(target, value, own, callee);

  /* The last handler of the backlog may have cut short the end of an atomic section. */
  bool atomic = read_register(AW_REG_ATOMICITY) & AW_ATOMICITY_ASSERTED;
  if (interrupt_level() == ATOMIC_LEVEL && !atomic) exchange_interrupt_level(0);
  callee->caller = (struct frame *)target[SAVED_SP];
  callee->call = target[SAVED_CALL];
  callee->ins[0] = value ?: 1;
  __aw_return_from(callee);
}
