/*
 * The scheduler, as the rest of the runtime sees it. Naming anything here links it.
 *
 * A task is a function that has yet to finish. It gets a thread, which is a stack, when it starts,
 * and the thread is loaded into a context whenever it runs. The scheduler's state is private, and
 * changes only between mask and unmask. So all of these may be called from an interrupt handler.
 */

#ifndef _THREADS_SCHEDULER_H
#define _THREADS_SCHEDULER_H

#include <alewife.h>

#include "parallel/wait.h"
#include "stack.h"

/* In private or shared memory. The scheduler is done with it once it has called `run`. */
struct task {
  struct task *next;
  void (*run)(struct task *);
};

/* Quicker to load than to ask for. */
extern uint32_t __aw_own_node, __aw_node_count, __aw_slice_bytes;

/* Queues a task on this node. */
void __aw_submit(struct task *);

/*
 * Fills the free contexts with whatever can run. To make a blocked thread ready, change the word
 * that it waits for; calling this afterwards saves it waiting for the scheduler's next look.
 */
void __aw_load_threads(void);

/* Makes the interrupted thread give way, once every handler has returned. */
void __aw_request_yield(void);

/* While masked: keeps every other context from running, whatever XCTL says, or lets them again. */
void __aw_pin_context(bool);

/* Sources of work, each null unless the program uses it. The scheduler calls them while masked. */

/* Submits, with __aw_queue_task, the threads that other nodes have spawned here through memory. */
WEAK void __aw_empty_inbox(void);
/* Whether there may be a future for this node, and then one taken for it, or null. */
WEAK bool __aw_futures_offered(void);
WEAK struct task *__aw_take_future(void);

/* As __aw_submit, but it must be called while masked, and loads nothing. */
void __aw_queue_task(struct task *);

#endif
