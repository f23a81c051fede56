/*
 * Lazy futures. A new one joins a list in its node's slice. Most are taken back by the thread that
 * touches them, and cost no thread. An idle node takes the oldest, and so most likely the largest,
 * of its own or of a node whose number differs in one bit.
 */

#include "records.h"

#define PLACEHOLDER_TAG 1

static struct record *as_record(struct task *task) { return (struct record *)task; }

/* It is held only while masked, so its holder is running and a spin is short. */
static struct future_list *lock_list(uint32_t node) {
  struct future_list *list = &slice_header(node)->futures;
  while (__atomic_exchange_n(&list->lock, 1, __ATOMIC_ACQUIRE)) {
    while (list->lock) {
    }
  }
  return list;
}

static void unlock_list(struct future_list *list) {
  __atomic_store_n(&list->lock, 0, __ATOMIC_RELEASE);
}

static bool is_listed(const struct record *record) { return record->older != &record->task; }

static void unlist(struct future_list *list, struct record *record) {
  struct task *older = record->older, *newer = record->task.next;
  if (older) older->next = newer;
  else list->oldest = newer;
  if (newer) as_record(newer)->older = older;
  else list->newest = older;
  record->older = &record->task;
}

static void resolve(struct task *task) {
  struct record *record = as_record(task);
  record->result = record->function(record->argument);
}

aw_future_t aw_future(uint32_t (*function)(void *), void *argument) {
  struct record *record = __aw_new_record();
  record->task = (struct task){.run = resolve};
  record->function = function;
  record->argument = argument;
  record->identity = record;
  aw_set_empty(&record->result);

  uint32_t outside = mask();
  struct future_list *list = lock_list(home_of(record));
  struct task *older = record->older = list->newest;
  if (older) older->next = &record->task;
  else list->oldest = &record->task;
  list->newest = &record->task;
  unlock_list(list);
  unmask(outside);
  return (uintptr_t)record | PLACEHOLDER_TAG;
}

bool __aw_is_placeholder(aw_future_t future) {
  const struct record *record = (const struct record *)(future - PLACEHOLDER_TAG);
  uint32_t offset = (uintptr_t)record % AW_SLICE_BYTES;
  return future >= AW_SHARED_BASE && offset % AW_LINE_BYTES == 0 &&
         home_of(record) < __aw_node_count && offset + sizeof *record <= __aw_slice_bytes &&
         record->identity == record;
}

static struct record *record_of(aw_future_t future) {
  if (__aw_is_placeholder(future)) return (struct record *)(future - PLACEHOLDER_TAG);
  __aw_fatal("0x%x is odd, but is not the placeholder of a live future", (unsigned)future);
}

static bool claim(struct record *record) {
  if (!is_listed(record)) return false;
  uint32_t outside = mask();
  struct future_list *list = lock_list(home_of(record));
  bool claimed = is_listed(record);
  if (claimed) unlist(list, record);
  unlock_list(list);
  unmask(outside);
  return claimed;
}

static inline uint32_t result_of(struct record *record) {
  if (claim(record)) record->result = record->function(record->argument);
  return aw_peek(&record->result);
}

uint32_t aw_touch(aw_future_t future) {
  return future & PLACEHOLDER_TAG ? result_of(record_of(future)) : future;
}

uint32_t aw_future_free(aw_future_t future) {
  if (!(future & PLACEHOLDER_TAG)) return future;
  struct record *record = record_of(future);
  uint32_t result = result_of(record);
  record->identity = NULL;
  __aw_free_record(record);
  return result;
}

/* The node whose list was last seen to have a future in it. */
static uint32_t offerer;

static bool offers(uint32_t node) {
  offerer = node;
  return slice_header(node)->futures.oldest;
}

/* Each call looks at one other node, so that a scheduler's turn stays short. */
bool __aw_futures_offered(void) {
  static uint32_t bit = 1;

  uint32_t node = __aw_own_node, nodes = __aw_node_count;
  if (offers(node)) return true;
  bit = 2 * bit < nodes ? 2 * bit : 1;
  return (node ^ bit) < nodes && offers(node ^ bit);
}

struct task *__aw_take_future(void) {
  struct future_list *list = lock_list(offerer);
  struct task *task = list->oldest;
  if (task) unlist(list, as_record(task));
  unlock_list(list);
  return task;
}

LINK(__aw_submit);
LINK(aw_strict_add);
