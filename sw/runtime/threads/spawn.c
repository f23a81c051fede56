/*
 * aw_spawn and aw_join. A handle is a record's address and its count of finished threads, so it
 * stays good after the record has been used again.
 */

#include "records.h"

#define HANDLE_ADDRESS_SHIFT 32
/* Added to the address if the thread runs on the node that spawned it. */
#define RUNS_AT_HOME 1

/* What a remote spawn sends. The thread then starts without a miss to its record. */
enum { RECORD, PROCEDURE, ARGUMENT, SPAWN_WORDS };

static void finish(struct record *record) {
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
  uintptr_t address = (uintptr_t)record | ((uint32_t)node == __aw_own_node ? RUNS_AT_HOME : 0);
  aw_thread_t handle = (aw_thread_t)address << HANDLE_ADDRESS_SHIFT | record->finished;

  if (address & RUNS_AT_HOME) {
    __aw_submit(&record->task);
  } else if (aw_options.remote_spawn == AW_SPAWN_THROUGH_MEMORY) {
    push_task(&slice_header(node)->inbox, &record->task);
  } else {
    uint32_t words[SPAWN_WORDS] = {(uintptr_t)record, (uintptr_t)function, (uintptr_t)argument};
    /* Unlike aw_send, this asks for no stack for handlers. */
    __aw_send(node, receive_thread, words, SPAWN_WORDS);
  }
  return handle;
}

void aw_join(aw_thread_t handle) {
  uintptr_t address = handle >> HANDLE_ADDRESS_SHIFT;
  struct record *record = (struct record *)(address & ~RUNS_AT_HOME);
  if ((uintptr_t)record < AW_SHARED_BASE) __aw_fatal("aw_join was not given a thread");
  bool local = address & RUNS_AT_HOME && home_of(record) == __aw_own_node;
  if (local && waited_in_handler(DIFFERENT, &record->finished, (uint32_t)handle, true)) return;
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
