/* Messages that have been taken out of the network, and wait in the heap for their handlers. */

#include "internal.h"

/* By default, the backlog may have this share of private memory. */
#define DEFAULT_SHARE 4

/* A full backlog only holds the network back. It is an error if no handler ends for this long. */
#define PATIENCE_CYCLES 500000

struct buffered *__aw_backlog;
static struct buffered **after_last = &__aw_backlog;
static uint32_t held_bytes, held_messages;

static bool starved;
static uint32_t starved_since;

static uint32_t most_bytes(void) {
  return aw_options.message_bytes ?: read_register(AW_REG_PRIVATE_BYTES) / DEFAULT_SHARE;
}

static uint32_t words_at_head(void) {
  uint32_t kind = kind_of(window_word(HEADER));
  if (kind != BLOCK_KIND) return WORDS + kind;
  uint32_t ipicst = window_word(BLOCK_IPICST);
  return FIELD(ipicst, DISPOSE_SKIP) + FIELD(ipicst, DISPOSE_WORDS);
}

static void note_starved(const char *remedy) {
  uint32_t now = read_register(AW_COUNTER_CYCLES);
  if (!starved) starved_since = now;
  starved = true;
  /* This has a better report to make than a hang. */
  uint32_t waiting = read_register(AW_REG_WAITING);
  write_register(AW_REG_WAITING, 0);
  write_register(AW_REG_WAITING, waiting);
  if (now - starved_since < PATIENCE_CYCLES) return;
  __aw_fatal("out of message buffers: %u messages (%u bytes) wait, and no more fit: raise %s",
             (unsigned)held_messages, (unsigned)held_bytes, remedy);
}

bool __aw_divert(void) {
  uint32_t words = words_at_head();
  uint32_t bytes = sizeof(struct buffered) + WORD_BYTES * words;
  bool allowed = held_bytes + bytes <= most_bytes();
  struct buffered *message = allowed ? __aw_private_alloc(WORD_BYTES, bytes) : NULL;
  if (!message) {
    note_starved(allowed ? "memory.privateKiB" : "aw_options.message_bytes");
    return false;
  }
  store_message(message->words, words << AW_DISPOSE_WORDS_SHIFT | RETIRE);
  message->next = NULL;
  message->bytes = bytes;
  *after_last = message;
  after_last = &message->next;
  held_bytes += bytes;
  held_messages++;
  starved = false;
  return true;
}

struct buffered *__aw_take_buffered(void) {
  struct buffered *message = __aw_backlog;
  __aw_backlog = message->next;
  if (!__aw_backlog) after_last = &__aw_backlog;
  return message;
}

void __aw_free_buffered(struct buffered *message) {
  held_bytes -= message->bytes;
  held_messages--;
  __aw_private_free(message);
}

void __aw_note_progress(void) { starved = false; }
