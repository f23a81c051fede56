/* Records of spawned threads and futures. Each lies in the slice of the node that made it. */

#ifndef _THREADS_RECORDS_H
#define _THREADS_RECORDS_H

#include "parallel/slice.h"
#include "scheduler.h"

struct record {
  struct task task;
  union {
    void (*procedure)(void *);
    uint32_t (*function)(void *);
  };
  void *argument;

  /* Waiters look at this line. It counts the threads that have finished in this record. */
  _Alignas(AW_LINE_BYTES) volatile uint32_t finished;
  /* A future's result, empty until it is known. */
  volatile uint32_t result;
  /* The record's own address for as long as it is a future's. */
  struct record *volatile identity;
  /* In the list of futures that have not started. It is the record itself once it has left. */
  struct task *volatile older;
};

/* Stops the run if the slice is full. */
struct record *__aw_new_record(void);

/* From any node. */
void __aw_free_record(struct record *);

/* Any node may push. Only the list's owner takes, and it takes all, so no compare is misled. */
static inline void push_task(struct task *volatile *list, struct task *task) {
  struct task *head = NULL;
  do task->next = head;
  while (!__atomic_compare_exchange_n(list, &head, task, 0, __ATOMIC_RELEASE, __ATOMIC_RELAXED));
}

static inline struct task *take_tasks(struct task *volatile *list) {
  return *list ? __atomic_exchange_n(list, NULL, __ATOMIC_ACQUIRE) : NULL;
}

#endif
