/* What the parts of the message runtime share. */

#ifndef _MESSAGES_INTERNAL_H
#define _MESSAGES_INTERNAL_H

#include <alewife.h>
#include <stdbool.h>

#include "format.h"
#include "processor.h"

_Static_assert(MOST_WORDS == AW_MESSAGE_WORDS && MOST_BLOCK_WORDS == AW_BLOCK_MESSAGE_WORDS,
               "format.h must agree");

#define WORD_BYTES sizeof(uint32_t)

/* The interrupts that run handlers, and those that only keep the network moving. */
#define DELIVERING_INTERRUPTS (AW_PENDING_USER_MESSAGE | AW_PENDING_SPACE)
#define DIVERTING_INTERRUPTS \
  (AW_PENDING_DIVERTED_MESSAGE | AW_PENDING_ATOMICITY_TIMEOUT | AW_PENDING_CONGESTION)

static inline uint32_t own_node(void) { return FIELD(__aw_own_header(), HEADER_SOURCE); }

static inline bool message_present(void) {
  return FIELD(read_register(AW_REG_MESSAGE_STATUS), STATUS_PRESENT);
}

static inline uint32_t window_word(uint32_t index) {
  return read_register(AW_REG_WINDOW + WORD_BYTES * index);
}

static inline uint32_t kind_of(uint32_t header) {
  return FIELD(header, HEADER_MAJOR) - AW_MAJOR_USER;
}

/* Carries out an ipicst, and returns when its words are in memory. */
static inline void store_message(void *to, uint32_t ipicst) {
  __asm__ volatile("sta %0, [%1] %2" : : "r"(ipicst), "r"(to), "n"(AW_ASI_SCATTER) : "memory");
  read_register(AW_REG_UNSTORED_WORDS);
}

/* In an atomic section, and not in a handler of any kind. */
static inline bool may_poll(void) {
  return interrupt_level() == ATOMIC_LEVEL &&
         (read_register(AW_REG_ATOMICITY) & HANDLING) == AW_ATOMICITY_ASSERTED;
}

/* backlog.c: messages that wait in memory. These are called while masked. */

struct buffered {
  struct buffered *next;
  uint32_t bytes;
  uint32_t words[];
};

extern struct buffered *__aw_backlog;

/* Moves the message at the head to the backlog. False if there is no room for it yet. */
bool __aw_divert(void);
struct buffered *__aw_take_buffered(void);
void __aw_free_buffered(struct buffered *);
/* A handler has ended, so a full backlog is not stuck. */
void __aw_note_progress(void);

/* delivery.c: these are called while masked, and admit interrupts for as long as a handler runs. */

/* Handles the backlog's first message. */
void __aw_deliver_buffered(void);
/* Handles the message at the head. */
void __aw_deliver_direct(void);

/* revocation.c: called while masked. */

/* After a handler: gives the next a whole time-out, and ends a revocation if nothing is buffered.
 */
void __aw_after_handler(void);

/* lock-holders.c */

/* The threads for whose locks handlers are put off. */
extern uint32_t __aw_lock_holders;
void __aw_forget_own_locks(void);

/* send.c */

NORETURN void __aw_report_bad_node(const char *call, int node);
NORETURN void __aw_report_bad_count(const char *call, int count, int most);

static inline void check_node(const char *call, int node) {
  if ((unsigned)node >= read_register(AW_REG_NODES)) __aw_report_bad_node(call, node);
}

static inline void check_count(const char *call, int count, int most) {
  if ((unsigned)count > (unsigned)most) __aw_report_bad_count(call, count, most);
}

/* block.c */

/* Whether the block lies wholly in the private memory or the slice of that node. */
bool __aw_lies_on(uint32_t node, const void *block, size_t bytes);

static inline const char *null_hint(const void *block) {
  return (uintptr_t)block < AW_NULL_PAGE_BYTES ? " (a null pointer)" : "";
}

#endif
