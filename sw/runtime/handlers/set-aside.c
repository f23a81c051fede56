/*
 * Makes a featherweight thread of a handler that waits for its own node. The code that called the
 * handler goes on as if it had returned. An alarm looks at what it waits for, and then resumes it
 * as a handler of the same kind, so between its waits it is as atomic as it ever was.
 */

#include "boot/timer.h"
#include "stacks.h"

/*
 * Nothing says who will write a shared word, and a handler that waits for another node must stay
 * atomic. So it is set aside only after a very long wait: longer than a full backlog takes to be
 * reported. A program that has needed this once is not made to wait so long again.
 */
#define FIRST_PATIENCE_CYCLES 600000
#define LATER_PATIENCE_CYCLES 4096

#define LOOK_CYCLES 2000

/* Null unless the program uses messages. */
WEAK void __aw_send(int, aw_handler_t, const uint32_t *, int);
extern WEAK uint32_t __aw_inner_sections;

static uint32_t patience = FIRST_PATIENCE_CYCLES;
static bool looking;

static void switch_stack(struct suspended *save, const struct suspended *load) {
  uint32_t features = READ_ASR(AW_ASR_XCTL);
  __aw_switch_stack(save, load);
  WRITE_ASR(AW_ASR_XCTL, features);
}

static void resume(struct handler_stack *stack) {
  uint32_t level = exchange_interrupt_level(MASKED_LEVEL);
  stack->state = RESUMED;
  switch_stack(&stack->resumer, &stack->self);
  exchange_interrupt_level(level);
}

static void resume_by_message(int from, const uint32_t *words, int count) {
  (void)from, (void)count;
  resume((struct handler_stack *)words[0]);
}

static void look(void);

static void keep_looking(void) {
  if (!looking) __aw_set_alarm(SET_ASIDE_ALARM, LOOK_CYCLES, look);
  looking = true;
}

static void look(void) {
  bool again = false;
  looking = false;
  for (struct handler_stack *stack = __aw_handler_stacks; stack; stack = stack->next) {
    if (stack->state != ASIDE) continue;
    if (!holds(stack->awaited)) {
      again = true;
    } else if (stack->level == ATOMIC_LEVEL) {
      stack->state = DUE;
      __aw_send(read_register(AW_REG_NODE), resume_by_message, (const uint32_t *)&(void *){stack},
                1);
    } else {
      end_waiting();
      resume(stack);
    }
  }
  if (again) keep_looking();
}

/*
 * The base frame is copied to the stack that the handler was called from, and takes over the
 * handler's return address.
 */
static __attribute__((noinline)) struct suspended cut_loose(struct handler_stack *stack) {
  struct frame *base = &stack->base.frame, *outermost = (struct frame *)stack_pointer();
  flush_windows();
  while (outermost->caller != base) outermost = outermost->caller;
  uintptr_t call = outermost->call;
  outermost->call = (uintptr_t)__aw_end_resumed_handler - RETURN_OFFSET;

  struct base_frame *copy = (struct base_frame *)base->caller - 1;
  *copy = stack->base;
  uint32_t psr = (base->locals[0] & ~AW_PSR_PIL) | stack->level | AW_PSR_ET;
  return (struct suspended){&copy->frame, psr, __aw_give_up_stack(stack), call + RETURN_OFFSET};
}

static void set_aside(struct handler_stack *stack, const struct condition *condition) {
  uint32_t level = exchange_interrupt_level(MASKED_LEVEL);
  if (stack->state == RUNNING) stack->resumer = cut_loose(stack);
  stack->awaited = condition;
  stack->state = ASIDE;
  keep_looking();
  __aw_switch_stack(&stack->self, &stack->resumer);
  exchange_interrupt_level(level);
}

NORETURN void __aw_end_resumed_handler(void) {
  exchange_interrupt_level(MASKED_LEVEL);
  struct handler_stack *stack = __aw_own_handler_stack();
  stack->state = FREE;
  __aw_switch_stack(&stack->self, &stack->resumer);
  __builtin_unreachable();
}

static bool holds_in_time(const struct condition *condition) {
  begin_spinning();
  /* This is no hang, since there is still something to try. */
  end_waiting();
  for (uint32_t start = aw_cycles(); aw_cycles() - start < patience;) {
    if (holds(condition)) return true;
  }
  patience = LATER_PATIENCE_CYCLES;
  return false;
}

bool __aw_wait_in_handler(const struct condition *condition, bool local) {
  struct handler_stack *stack = __aw_own_handler_stack();
  if (!stack || stack->guests > 0 || stack->level != interrupt_level()) return false;
  if (&__aw_inner_sections && __aw_inner_sections > 0) return false;

  local |= (uintptr_t)condition->word < AW_SHARED_BASE || aw_nodes() == 1;
  if (stack->state == RUNNING && !local) {
    bool has_threads = __aw_wait_among_threads || !__aw_main_has_returned;
    if (!has_threads) return false;
    if (holds_in_time(condition)) return true;
  }
  while (!holds(condition)) set_aside(stack, condition);
  return true;
}
