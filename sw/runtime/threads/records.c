/* A node's pool of records. It never shrinks, so a stale handle is still safe to read. */

#include "records.h"

static struct task *unused;

struct record *__aw_new_record(void) {
  uint32_t outside = mask();
  if (!unused) unused = take_tasks(&slice_header(__aw_own_node)->returned);
  struct task *task = unused;
  if (task) unused = task->next;
  unmask(outside);

  struct record *record = (struct record *)task ?: __aw_try_shared_alloc(sizeof *record);
  if (record) return record;
  __aw_fatal("out of threads: shared memory is full of unfinished threads and unfreed futures: "
             "raise memory.sharedKiB");
}

void __aw_free_record(struct record *record) {
  uint32_t home = home_of(record);
  if (home != __aw_own_node) return push_task(&slice_header(home)->returned, &record->task);
  uint32_t outside = mask();
  record->task.next = unused;
  unused = &record->task;
  unmask(outside);
}
