/* Serves directory traps. It runs with traps disabled, so it is compiled to use no windows. */

#include "directory/directory.h"

/* From the linker script. The first symbol's address is the number of buckets, less one. */
extern char __aw_directory_mask[], __aw_directory_records[], __aw_directory_end[];
extern struct record *__aw_directory_buckets[];

struct trapped __aw_watched_request;

static struct record *spare_records;
static char *unused = __aw_directory_records;

/* The link that holds the line's record, or the null one at the end of its bucket. */
static inline struct record **link_to(uint32_t line) {
  uint32_t number = line / AW_LINE_BYTES;
  struct record **link =
      &__aw_directory_buckets[(number ^ number >> 8) & (uintptr_t)__aw_directory_mask];
  while (*link && (*link)->line != line) link = &(*link)->next;
  return link;
}

struct record *__aw_find_record(uint32_t line) {
  return *link_to(line);
}

/* Spare records have no sharers and no handler. */
static inline struct record *append_record(struct record **link, uint32_t line) {
  struct record *record = spare_records;
  if (record) {
    spare_records = record->next;
  } else {
    size_t bytes = sizeof *record + 4 * sharer_words(read_register(AW_REG_NODES));
    if (bytes > (size_t)(__aw_directory_end - unused)) return 0;
    record = (struct record *)unused;
    unused += bytes;
  }
  record->next = 0;
  record->line = line;
  return *link = record;
}

struct record *__aw_add_record(uint32_t line) {
  return append_record(link_to(line), line);
}

static inline void add_sharer(uint32_t *sharers, uint32_t node) {
  sharers[node / 32] |= 1u << node % 32;
}

static inline void add_hardware_sharers(uint32_t *sharers, uint32_t entry) {
  uint32_t end = AW_REG_DIRECTORY_POINTER + 4 * FIELD(entry, RLDIR_POINTERS);
  uint32_t pointer = AW_REG_DIRECTORY_POINTER;
  /* One word of sharers can be gathered in a register, in half the time. */
  if (read_register(AW_REG_NODES) <= 32) {
    uint32_t bits = *sharers;
    for (; pointer < end; pointer += 4) bits |= 1u << read_register(pointer);
    *sharers = bits;
  } else {
    for (; pointer < end; pointer += 4) add_sharer(sharers, read_register(pointer));
  }
  if (FIELD(entry, RLDIR_LOCAL)) add_sharer(sharers, read_register(AW_REG_NODE));
}

/* A record that began after the first overflow would lack the sharers forgotten before it. */
static inline void record_overflow(uint32_t line, uint32_t node, bool first) {
  struct record **link = link_to(line);
  struct record *record = *link ?: first ? append_record(link, line) : 0;
  uint32_t entry = rldir(line);
  if (record) {
    add_hardware_sharers(record->sharers, entry);
    add_sharer(record->sharers, node);
  }
  wudir(line, ACTION(FORGET));
}

/* The hardware counts the returns and grants the line, so it must know their number first. */
static inline void invalidate(uint32_t line, uint32_t command, uint32_t *sharers, uint32_t words) {
  uint32_t count = 0;
  for (uint32_t *word = sharers; word < sharers + words; word++) {
    for (uint32_t bits = *word; bits; bits &= bits - 1) count++;
  }
  if (count == 0) return wudir(line, command | ACTION(RESUME_WRITE));

  wudir(line, command | ACTION(COLLECT) | count << AW_WUDIR_ACKS_SHIFT);
  for (uint32_t i = 0; i < words; i++) {
    uint32_t bits = sharers[i];
    for (uint32_t node = 32 * i; bits; node++, bits >>= 1) {
      while ((bits & 0xf) == 0) node += 4, bits >>= 4;
      if (bits & 1) write_register(AW_REG_DIRECTORY_LAUNCH, node);
    }
    sharers[i] = 0;
  }
}

static void broadcast(uint32_t line, uint32_t command, uint32_t writer) {
  uint32_t nodes = read_register(AW_REG_NODES);
  wudir(line, command | ACTION(COLLECT) | (nodes - 1) << AW_WUDIR_ACKS_SHIFT);
  for (uint32_t node = 0; node < nodes; node++) {
    if (node != writer) write_register(AW_REG_DIRECTORY_LAUNCH, node);
  }
}

static void resume_write(uint32_t line, uint32_t writer, struct record **link) {
  struct record *record = *link;
  bool watched = record && record->handler;
  uint32_t mode = watched ? AW_DIRECTORY_MODE_TRAP_ALWAYS : AW_DIRECTORY_MODE_NORMAL;
  uint32_t command = SET_MODE(mode) | writer << AW_WUDIR_NODE_SHIFT;
  uint32_t entry = rldir(line);
  if (!record) return broadcast(line, command, writer);

  add_hardware_sharers(record->sharers, entry);
  record->sharers[writer / 32] &= ~(1u << writer % 32);
  invalidate(line, command, record->sharers, sharer_words(read_register(AW_REG_NODES)));
  if (watched) return;
  *link = record->next;
  record->next = spare_records;
  spare_records = record;
}

void __aw_resume_request(const struct trapped *request) {
  struct record **link = link_to(request->line);
  if (request->kind == AW_DIRECTORY_TRAP_WRITE)
    return resume_write(request->line, request->node, link);

  bool watched = *link && (*link)->handler;
  uint32_t mode = watched ? AW_DIRECTORY_MODE_TRAP_ALWAYS : AW_DIRECTORY_MODE_TRAP_ON_WRITE;
  wudir(request->line, ACTION(RESUME_READ) | SET_MODE(mode) | request->node << AW_WUDIR_NODE_SHIFT);
}

/* Apart from the overflow's path, which then needs no register saved. */
static __attribute__((noinline)) bool serve_request(uint32_t line, uint32_t kind, uint32_t node) {
  struct record **link = link_to(line);
  bool watched = *link && (*link)->handler;
  if (!watched && kind == AW_DIRECTORY_TRAP_WRITE) {
    resume_write(line, node, link);
    return false;
  }
  __aw_watched_request = (struct trapped){line, kind, node};
  if (!watched) __aw_resume_request(&__aw_watched_request);
  return watched;
}

/* Serves a trap just taken from the queue, or else returns true: it is for the program's handler.
 */
bool __aw_serve_directory(uint32_t trap) {
  uint32_t kind = trap % AW_LINE_BYTES, line = trap - kind;
  uint32_t node = read_register(AW_REG_DIRECTORY_TRAP_NODE);
  if (kind != AW_DIRECTORY_TRAP_OVERFLOW && kind != AW_DIRECTORY_TRAP_FIRST_OVERFLOW) {
    return serve_request(line, kind, node);
  }
  record_overflow(line, node, kind == AW_DIRECTORY_TRAP_FIRST_OVERFLOW);
  return false;
}
