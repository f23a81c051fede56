/*
 * aw_spawn and aw_join. A handle is a record's address and its count of finished threads, so it
 * stays good after the record has been used again.
 */

#include "records.h"

#define HANDLE_ADDRESS_SHIFT 32

static void run_thread(struct task *task) {
  struct record *record = (struct record *)task;
  record->procedure(record->argument);
  /* Nobody may take the results of a thread that has overflowed. */
  check_stack();
  record->finished++;
  __aw_free_record(record);
}

aw_thread_t aw_spawn(int node, void (*function)(void *), void *argument) {
  if ((unsigned)node >= __aw_node_count) {
    __aw_fatal("aw_spawn was given node %s%u, but the nodes are 0 to %u", node < 0 ? "-" : "",
               node < 0 ? -(unsigned)node : (unsigned)node, (unsigned)__aw_node_count - 1);
  }
  struct record *record = __aw_new_record();
  record->task.run = run_thread;
  record->procedure = function;
  record->argument = argument;
  aw_thread_t handle = (aw_thread_t)(uintptr_t)record << HANDLE_ADDRESS_SHIFT | record->finished;

  if ((uint32_t)node == __aw_own_node) __aw_submit(&record->task);
  else push_task(&slice_header(node)->inbox, &record->task);
  return handle;
}

void aw_join(aw_thread_t handle) {
  struct record *record = (struct record *)(uintptr_t)(handle >> HANDLE_ADDRESS_SHIFT);
  if ((uintptr_t)record < AW_SHARED_BASE) __aw_fatal("aw_join was not given a thread");
  wait_until(DIFFERENT, &record->finished, (uint32_t)handle);
}

void __aw_empty_inbox(void) {
  struct task *oldest = NULL, *next;
  for (struct task *task = take_tasks(&slice_header(__aw_own_node)->inbox); task; task = next) {
    next = task->next;
    task->next = oldest;
    oldest = task;
  }
  for (struct task *task = oldest; task; task = next) {
    next = task->next;
    __aw_queue_task(task);
  }
}
