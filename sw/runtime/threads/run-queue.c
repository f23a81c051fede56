/* Chooses what runs next. Tasks start in the order of their arrival, and threads resume in turn. */

#include "internal.h"

static struct task *first_task, **after_last_task = &first_task;
static struct thread *first_thread, **after_last_thread = &first_thread;

void __aw_queue_task(struct task *task) {
  task->next = NULL;
  *after_last_task = task;
  after_last_task = &task->next;
}

void __aw_queue_thread(struct thread *thread) {
  thread->next = NULL;
  *after_last_thread = thread;
  after_last_thread = &thread->next;
}

static struct thread *start_task(void) {
  struct task *task = first_task;
  if (!task) return NULL;
  if (!__aw_spare_thread()) {
    if (__aw_out_of_patience()) __aw_report_no_threads();
    return NULL;
  }
  first_task = task->next;
  if (!first_task) after_last_task = &first_task;
  return __aw_assign(task);
}

static struct thread *resume_thread(void) {
  for (struct thread **link = &first_thread, *thread; (thread = *link); link = &thread->next) {
    if (thread->awaited && !holds(thread->awaited)) continue;
    *link = thread->next;
    if (!*link) after_last_thread = link;
    return thread;
  }
  return NULL;
}

/* A future costs least when it is left to the thread that touches it, so a busy node takes none. */
static struct thread *start_future(void) {
  if (!__aw_take_future || __aw_working_threads > 0) return NULL;
  if (!__aw_futures_offered() || !__aw_spare_thread()) return NULL;
  struct task *task = __aw_take_future();
  return task ? __aw_assign(task) : NULL;
}

struct thread *__aw_next_runnable(void) {
  /* New and old work take turns at going first, so that neither can starve the other. */
  static bool tasks_first;

  if (__aw_empty_inbox) __aw_empty_inbox();
  struct thread *thread = tasks_first ? start_task() ?: start_future() : NULL;
  if (!thread) thread = resume_thread();
  if (!thread && !tasks_first) thread = start_task() ?: start_future();
  if (!thread) return NULL;
  tasks_first = !tasks_first;
  __aw_set_working(thread, true);
  return thread;
}
