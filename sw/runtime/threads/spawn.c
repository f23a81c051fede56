/*
 * aw_spawn and aw_join. A handle is a record's address and its count of finished threads, so it
 * stays good after the record has been used again.
 */

#include "records.h"

#define HANDLE_ADDRESS_SHIFT 32

/* What a remote spawn sends. The thread then starts without a miss to its record. */
enum { RECORD, PROCEDURE, ARGUMENT, SPAWN_WORDS };

static void finish(struct record *record) {
  /* Nobody may take the results of a thread that has overflowed. */
  check_stack();
  record->finished++;
  __aw_free_record(record);
}

static void run_thread(struct task *task) {
  struct record *record = (struct record *)task;
  record->procedure(record->argument);
  finish(record);
}

static void run_sent_thread(int from, const uint32_t *words, int count) {
  (void)from, (void)count;
  ((void (*)(void *))words[PROCEDURE])((void *)words[ARGUMENT]);
  finish((struct record *)words[RECORD]);
}

static void receive_thread(int from, const uint32_t *words, int count) {
  aw_continue_in_thread(run_sent_thread, from, words, count);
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

  if ((uint32_t)node == __aw_own_node) {
    __aw_submit(&record->task);
  } else if (aw_options.remote_spawn == AW_SPAWN_THROUGH_MEMORY) {
    push_task(&slice_header(node)->inbox, &record->task);
  } else {
    uint32_t words[SPAWN_WORDS] = {(uintptr_t)record, (uintptr_t)function, (uintptr_t)argument};
    aw_send(node, receive_thread, words, SPAWN_WORDS);
  }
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
