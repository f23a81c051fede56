/* Runs a handler from C: for a message in the backlog, or for one that was polled. */

#include <string.h>

#include "handlers/hooks.h"
#include "internal.h"

/* Unless it is `plain`, the call is one that a handler can be set aside from, or jump out of. */
static inline void call_handler(const uint32_t *message, bool plain) {
  aw_handler_t handler = (aw_handler_t)(message[HANDLER] & ~MAY_HAVE_MORE);
  int from = FIELD(message[HEADER], HEADER_SOURCE);
  uint32_t count = kind_of(message[HEADER]);
  const uint32_t *words = message + WORDS;
  if (count == BLOCK_KIND) {
    words = message + BLOCK_WORDS;
    count = FIELD(message[BLOCK_IPICST], DISPOSE_SKIP) - BLOCK_WORDS;
  }
  if (plain) handler(from, words, count);
  else run_handler(handler, from, words, count);
}

/* A block reaches its destination only now, so that earlier handlers do not see it. */
void __aw_deliver_buffered(void) {
  struct buffered *buffered = __aw_take_buffered();
  const uint32_t *message = buffered->words;
  exchange_interrupt_level(ATOMIC_LEVEL);
  if (kind_of(message[HEADER]) == BLOCK_KIND) {
    uint32_t ipicst = message[BLOCK_IPICST];
    memcpy((void *)message[BLOCK_ADDRESS], message + FIELD(ipicst, DISPOSE_SKIP),
           WORD_BYTES * FIELD(ipicst, DISPOSE_WORDS));
  }
  call_handler(message, false);
  exchange_interrupt_level(MASKED_LEVEL);
  __aw_free_buffered(buffered);
}

void __aw_deliver_direct(void) {
  uint32_t message[AW_WINDOW_WORDS];
  uint32_t kind = kind_of(message[HEADER] = window_word(HEADER));
  uint32_t words =
      kind == BLOCK_KIND ? FIELD(window_word(BLOCK_IPICST), DISPOSE_SKIP) : WORDS + kind;
  for (uint32_t i = HANDLER; i < words; i++) message[i] = window_word(i);
  if (kind == BLOCK_KIND) store_message((void *)message[BLOCK_ADDRESS], message[BLOCK_IPICST]);
  else write_register(AW_REG_DISPOSE, RETIRE);
  exchange_interrupt_level(ATOMIC_LEVEL);
  call_handler(message, !__aw_stack_calls);
  exchange_interrupt_level(MASKED_LEVEL);
}
