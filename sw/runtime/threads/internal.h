/* What the parts of the scheduler share. Everything here must be called while masked. */

#ifndef _THREADS_INTERNAL_H
#define _THREADS_INTERNAL_H

#include "scheduler.h"

/* stacks.c: threads that have no task. */

void __aw_keep_thread_locals(void);
/* The spare thread that __aw_assign will use, made if need be. Null if there can be no more. */
struct thread *__aw_spare_thread(void);
struct thread *__aw_assign(struct task *);
void __aw_add_spare(struct thread *);
void __aw_remove_spare(void);
NORETURN void __aw_report_no_threads(void);

/* run-queue.c: tasks and threads that have no context. */

void __aw_queue_thread(struct thread *);
/* Takes something that can run now, and marks it as working. Null if there is nothing. */
struct thread *__aw_next_runnable(void);

/* activity.c: whether the node is at work. */

extern uint32_t __aw_working_threads;
void __aw_set_working(struct thread *, bool working);
uint32_t __aw_time_slice(void);
void __aw_start_slice(void);
/* For a task that has no thread: whether all the threads have now waited too long to be helped. */
bool __aw_out_of_patience(void);

/* scheduler.c: contexts. */

/* XCTL outside the masked sections. */
extern uint32_t __aw_features;
/* Whether another context holds a thread. */
extern bool __aw_has_company;

void __aw_fill_contexts(void);
/* Runs the other contexts, and returns when this one's turn comes round. */
void __aw_switch_context(void);
/* Unloads the caller, for `next` or, given null, to free the context. Returns when reloaded. */
void __aw_replace(struct thread *next);
/* The body of every thread but main. */
NORETURN void __aw_run_tasks(void);

static inline void admit_interrupts(void) {
  exchange_interrupt_level(0);
  exchange_interrupt_level(MASKED_LEVEL);
}

/* A context's WAIT bit outlives the access that set it, if the context did not sleep at once. */
static inline void stay_awake(void) { WRITE_ASR(AW_ASR_WAIT, 1 << READ_ASR(AW_ASR_CTX)); }

#endif
