/*
 * Makes threads as they are needed, and keeps those that finish for the next task. From the bottom,
 * a thread's memory is its stack, its thread-local variables and its record.
 */

#include <string.h>

#include "internal.h"

#define DEFAULT_THREADS 32
#define DEFAULT_STACK_BYTES 8192

/* Room for an interrupt and for the scheduler's own calls. */
#define SMALLEST_STACK_BYTES 1536

/* Some of what the runtime's own frames take is not charged to the thread. */
#define ALLOWANCE_BYTES (2 * FRAME_BYTES + 256)

/* From the linker script. The second is a number. */
extern char __aw_thread_locals[], __aw_thread_alignment[];

static struct thread *spares;
static uint32_t made;
static const char *initial_locals;

static uint32_t most_threads(void) { return aw_options.threads ?: DEFAULT_THREADS; }

static uint32_t stack_bytes(void) {
  uint32_t bytes = aw_options.stack_bytes ?: DEFAULT_STACK_BYTES;
  return bytes < SMALLEST_STACK_BYTES ? SMALLEST_STACK_BYTES : bytes;
}

static size_t local_bytes(void) { return (char *)&__aw_main_thread - __aw_thread_locals; }

/* main is about to change the only copy. */
void __aw_keep_thread_locals(void) {
  char *copy = __aw_private_alloc(1, local_bytes());
  if (!copy) __aw_fatal("out of heap memory for thread-local variables: raise memory.privateKiB");
  initial_locals = memcpy(copy, __aw_thread_locals, local_bytes());
}

/* It looks as if __aw_run_tasks had been about to start when it called __aw_unload. */
static struct thread *make_thread(void) {
  if (made == most_threads() || stack_bytes() >= AW_SHARED_BASE) return NULL;
  size_t alignment = round_up((uintptr_t)__aw_thread_alignment, _Alignof(max_align_t));
  size_t stack = round_up(STACK_GUARD_BYTES + stack_bytes() + ALLOWANCE_BYTES, alignment);
  size_t below_record = stack + round_up(local_bytes(), alignment);
  char *memory = __aw_private_alloc(alignment, below_record + sizeof(struct thread));
  if (!memory) return NULL;
  made++;

  struct frame *outermost = (struct frame *)(memory + stack) - 1;
  struct frame *unloading = outermost - 1;
  outermost->caller = NULL;
  unloading->caller = outermost;
  unloading->call = (uintptr_t)__aw_run_tasks - RETURN_OFFSET;

  struct thread *thread = (struct thread *)(memory + below_record);
  *thread = (struct thread){.saved_sp = (char *)unloading, .saved_psr = AW_PSR_S | MASKED_LEVEL};
  thread->stack_limit = memory + STACK_GUARD_BYTES;
  return thread;
}

void __aw_add_spare(struct thread *thread) {
  thread->next = spares;
  spares = thread;
}

void __aw_remove_spare(void) { spares = spares->next; }

struct thread *__aw_spare_thread(void) {
  if (!spares) spares = make_thread();
  return spares;
}

struct thread *__aw_assign(struct task *task) {
  struct thread *thread = spares;
  __aw_remove_spare();
  thread->task = task;
  memcpy((char *)thread - local_bytes(), initial_locals, local_bytes());
  return thread;
}

NORETURN void __aw_report_no_threads(void) {
  if (made == most_threads()) {
    __aw_fatal("out of threads: all %u are waiting, and another cannot start: "
               "raise aw_options.threads",
               (unsigned)made);
  }
  __aw_fatal("out of threads: the heap has room for only %u stacks of %u bytes: "
             "raise memory.privateKiB, or lower aw_options.stack_bytes",
             (unsigned)made, (unsigned)stack_bytes());
}
