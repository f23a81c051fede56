/*
 * Stacks for a program's message and timer handlers. A handler that ran on the stack of the thread
 * that it interrupted could never let that thread go on. So in a program that can wait for threads,
 * handlers have stacks of their own, and one that has to wait is *set aside* with its stack.
 */

#ifndef _HANDLERS_STACKS_H
#define _HANDLERS_STACKS_H

#include <alewife.h>

#include "parallel/wait.h"
#include "stack.h"

/* Where to go on with a stack whose windows are all in memory. switch.S knows the order. */
struct suspended {
  struct frame *frame;
  uint32_t psr, handler_limit, pc;
};

/* The frame from which a handler is called. Its first two locals are the PSR and HLIM outside. */
struct base_frame {
  struct frame frame;
  uint32_t globals[4];
  uint32_t words[AW_MESSAGE_WORDS];
};

_Static_assert(sizeof(struct base_frame) == HANDLER_FRAME_BYTES, "layout.h must agree");

/* It stands at the top of its stack. */
struct handler_stack {
  struct base_frame base;
  struct handler_stack *next;
  char *limit;
  /* DUE: its wait is over, and a message is on its way to resume it. */
  enum { FREE, RUNNING, ASIDE, DUE, RESUMED } state;
  /* The PIL of its handler. */
  uint32_t level;
  /* Handlers that found no stack of their own, and run on this one. */
  uint32_t guests;
  const struct condition *awaited;
  struct suspended self, resumer;
};

/* stacks.c */

extern struct handler_stack *__aw_handler_stacks;

/* The handler stack that the caller runs on, or null. */
struct handler_stack *__aw_own_handler_stack(void);
/* If this is the stack of direct delivery, finds that another. Returns HLIM for outside handlers.
 */
uint32_t __aw_give_up_stack(struct handler_stack *);

/* switch.S */

/* Returns when something switches to `save`. */
void __aw_switch_stack(struct suspended *save, const struct suspended *load);
/* Returns from a frame of the caller's own chain, and so keeps each window's place in the ring. */
NORETURN void __aw_return_from(struct frame *);

/* set-aside.c */

/* Where a handler returns to once it has been set aside. */
NORETURN void __aw_end_resumed_handler(void);

#endif
