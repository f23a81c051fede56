/* Keeps the contexts supplied with threads. A context that has none is disabled in CDM. */

#include "internal.h"

void __aw_unload(struct thread *next);
void __aw_load_context(uint32_t context, struct thread *);
char *__aw_parked_stack_pointer(uint32_t context);
void __aw_reload_parked_limit(uint32_t context);

uint32_t __aw_own_node, __aw_node_count, __aw_slice_bytes;
uint32_t __aw_features;
bool __aw_has_company;

static uint32_t all_contexts, free_contexts;
static bool yield_requested, pinned;

static void set_free_contexts(uint32_t contexts) {
  uint32_t used = all_contexts & ~contexts;
  __aw_has_company = (used & (used - 1)) != 0;
  free_contexts = contexts;
  WRITE_ASR(AW_ASR_CDM, pinned ? all_contexts & ~(1 << READ_ASR(AW_ASR_CTX)) : contexts);
}

void __aw_pin_context(bool pins) {
  pinned = pins;
  set_free_contexts(free_contexts);
}

static uint32_t chosen_features(void) {
  uint32_t features = AW_XCTL_OPCODES;
  if (aw_options.remote_miss == AW_SWITCH_IN_HARDWARE) features |= AW_XCTL_HARDWARE_SWITCH;
  if (aw_options.remote_miss == AW_SWITCH_BY_TRAP) features |= AW_XCTL_TRAP_SWITCH;
  if (aw_options.waiting == AW_SWITCH_BLOCK) features |= AW_XCTL_SWITCH_BLOCKING;
  if (__aw_take_future) features |= AW_XCTL_FUTURE_VECTORS;
  return features;
}

static void start_scheduler(void) {
  mask();
  __aw_own_node = aw_node();
  __aw_node_count = aw_nodes();
  __aw_slice_bytes = __aw_io_read(AW_REG_SHARED_BYTES);
  __aw_keep_thread_locals();
  all_contexts = (1 << __aw_io_read(AW_REG_CONTEXTS)) - 1;
  set_free_contexts(all_contexts & ~1);
  __aw_main_thread.loaded = true;
  __aw_set_working(&__aw_main_thread, true);
  __aw_features = chosen_features();
  unmask(__aw_features);
}

/* Before every constructor, since those may use threads. */
__attribute__((section(".preinit_array"), used)) static void (*const start)(void) = start_scheduler;

/* A context that a miss parked resumes at once, and expects to be able to switch again. */
static void allow_switching(void) { WRITE_ASR(AW_ASR_XCTL, __aw_features); }
static void forbid_switching(void) { WRITE_ASR(AW_ASR_XCTL, __aw_features & ~XCTL_SWITCHING); }

void __aw_switch_context(void) {
  if (!__aw_has_company) return;
  allow_switching();
  __asm__ volatile("ta %0" : : "n"(NEXT_CONTEXT) : "memory");
  forbid_switching();
}

static void note_loaded(struct thread *thread, uint32_t context) {
  thread->loaded = true;
  thread->context = context;
  WRITE_ASR(AW_ASR_WAIT, 1 << context);
}

void __aw_fill_contexts(void) {
  for (struct thread *thread; free_contexts != 0 && (thread = __aw_next_runnable());) {
    uint32_t context = 0;
    while ((free_contexts >> context & 1) == 0) context++;
    note_loaded(thread, context);
    __aw_load_context(context, thread);
    set_free_contexts(free_contexts & ~(1 << context));
  }
}

void __aw_replace(struct thread *next) {
  struct thread *self = current_thread();
  self->loaded = false;
  if (next) {
    note_loaded(next, self->context);
  } else {
    set_free_contexts(free_contexts | 1 << self->context);
    /* Some context must take over, even if all are asleep. */
    WRITE_ASR(AW_ASR_WAIT, all_contexts);
    allow_switching();
  }
  __aw_unload(next);
  forbid_switching();
}

/* Returns when the caller has a new task. On an idle node, it lends its stack to interrupts. */
static void await_task(struct thread *self) {
  for (;;) {
    __aw_add_spare(self);
    struct thread *next = __aw_next_runnable();
    if (next == self) return;
    if (next || __aw_has_company) return __aw_replace(next);
    __aw_remove_spare();
    admit_interrupts();
  }
}

NORETURN void __aw_run_tasks(void) {
  struct thread *self = current_thread();
  for (;;) {
    unmask(__aw_features);
    self->task->run(self->task);
    mask();
    __aw_set_working(self, false);
    await_task(self);
  }
}

static void give_way(void) {
  struct thread *self = current_thread();
  __aw_fill_contexts();
  stay_awake();
  __aw_switch_context();

  __aw_set_working(self, false);
  struct thread *next = __aw_next_runnable();
  if (next) {
    __aw_queue_thread(self);
    __aw_replace(next);
  }
  __aw_set_working(self, true);
}

void aw_yield(void) {
  uint32_t outside = mask();
  if (outside & AW_PSR_PIL) __aw_request_yield();
  else give_way();
  unmask(outside);
}

void __aw_request_yield(void) { yield_requested = true; }

/* A thread that is not working was interrupted in the scheduler, which gives way by itself. */
void __aw_after_interrupt(void) {
  uint32_t outside = mask();
  bool yields = yield_requested && current_thread()->working;
  yield_requested = false;
  if (yields) {
    /* If the thread was describing a message, it will start again. */
    __aw_io_write(AW_REG_DESCRIBED, 0);
    give_way();
    /* However long that took, the thread now gets some work done. */
    __aw_start_slice();
  }
  unmask(outside);
}

void __aw_load_threads(void) {
  uint32_t outside = mask();
  __aw_fill_contexts();
  unmask(outside);
}

void __aw_submit(struct task *task) {
  uint32_t outside = mask();
  __aw_queue_task(task);
  /* An idle node is looking for work already, and starts it sooner in the context that looks. */
  if (__aw_working_threads > 0) __aw_fill_contexts();
  unmask(outside);
}

char *__aw_main_stack_pointer(void) {
  const struct thread *main = &__aw_main_thread;
  return main->loaded ? __aw_parked_stack_pointer(main->context) : main->saved_sp;
}

void __aw_reload_main_limit(void) {
  if (__aw_main_thread.loaded) __aw_reload_parked_limit(__aw_main_thread.context);
}

WAITS_FOR_THREADS;
LINK(__aw_waiting_algorithms);
