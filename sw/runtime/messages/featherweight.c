/* Featherweight threads: a handler costs a thread only once it finds that it has to block. */

#include "internal.h"
#include "threads/scheduler.h"

struct continuation {
  struct task task;
  aw_handler_t function;
  int from, count;
  uint32_t words[];
};

static void run(struct task *task) {
  struct continuation *continuation = (struct continuation *)task;
  continuation->function(continuation->from, continuation->words, continuation->count);
  __aw_private_free(continuation);
}

void aw_continue_in_thread(aw_handler_t function, int from, const uint32_t *words, int count) {
  check_count("aw_continue_in_thread", count, AW_MESSAGE_WORDS);
  struct continuation *continuation =
      __aw_private_alloc(WORD_BYTES, sizeof *continuation + WORD_BYTES * count);
  if (!continuation) {
    __aw_fatal("out of threads: the heap is full of handlers that wait to start: "
               "raise memory.privateKiB");
  }
  *continuation = (struct continuation){{.run = run}, function, from, count};
  for (int i = 0; i < count; i++) continuation->words[i] = words[i];
  __aw_submit(&continuation->task);
}
