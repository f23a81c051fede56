/* Active messages, bulk transfer and collective operations. <alewife.h> includes this. */

#ifndef _ALEWIFE_MESSAGES_H
#define _ALEWIFE_MESSAGES_H

#include <alewife/machine.h>
#include <stddef.h>
#include <stdint.h>

/* The most words that a message carries, and that one with a block does. */
#define AW_MESSAGE_WORDS 12
#define AW_BLOCK_MESSAGE_WORDS 8

/* Interrupts its node, and keeps other handlers and threads out unless it waits for one of them. */
typedef void (*aw_handler_t)(int __from, const uint32_t *__words, int __count);

/* May wait for room, and never drops. One node's messages to another are handled in order. */
void aw_send(int __node, aw_handler_t, const uint32_t *__words, int __count);

/*
 * Copies whole words by DMA from this node's memory to that node's, and then runs the handler, if
 * there is one. No other node may have either block in its cache. Returns once `from` has been
 * read.
 */
void aw_send_block(int __node, void *__to, const void *__from, size_t __bytes, aw_handler_t,
                   const uint32_t *__words, int __count);

/* The same, but `from` must stay as it is until aw_finish_blocks has returned. */
void aw_start_block(int __node, void *__to, const void *__from, size_t __bytes, aw_handler_t,
                    const uint32_t *__words, int __count);
void aw_finish_blocks(void);

/* As memcpy, whoever holds or caches the blocks, but the data goes from home to home by DMA. */
void aw_copy(void *__to, const void *__from, size_t __bytes);

/* Between these, no handler or other thread of this node runs unless it is polled for. They nest.
 */
void aw_atomic_begin(void);
void aw_atomic_end(void);

/* In an atomic section, runs the handler of the next message. Returns whether it did. */
int aw_poll(void);

/* Waits until handlers have raised the counter to this value. In an atomic section, it polls. */
void aw_await(const volatile uint32_t *__counter, uint32_t __value);

/* For a handler that has to block: calls the function in a new thread, with a copy of the words. */
void aw_continue_in_thread(aw_handler_t, int __from, const uint32_t *__words, int __count);

/* One thread of every node calls each of these, in the same order. None touches shared memory. */

void aw_message_barrier(void);

/* Gives every node the root's words. */
void aw_broadcast(int __root, uint32_t *__words, size_t __count);

/* Gives every node the combination of all the values. `combine` must commute and associate. */
uint32_t aw_reduce(uint32_t __value, uint32_t (*__combine)(uint32_t, uint32_t));

/* The rest is the runtime's own. */

void __aw_send(int, aw_handler_t, const uint32_t *, int);

/* This node's header for a message of no words, less the destination. It never changes. */
static __inline__ uint32_t __aw_own_header(void) {
  uint32_t __header;
  __asm__(".global __aw_messages; rd %%asr%1, %0" : "=r"(__header) : "n"(AW_ASR_SCR0));
  return __header;
}

/* A message that is known to have no words is three stores, and needs no call. */
static __inline__ void __aw_send_in_line(int __node, aw_handler_t __handler,
                                         const uint32_t *__words, int __count) {
  __asm__(".global __aw_start_program_handlers");
  if (__builtin_constant_p(__count) && __count == 0 &&
      __builtin_expect((unsigned)__node < AW_MAX_NODES, 1)) {
    __asm__ __volatile__("sta %0, [%%g0] %5; sta %1, [%2] %5; sta %3, [%4] %5"
                         :
                         : "r"(__aw_own_header() | (unsigned)__node), "r"(__handler),
                           "r"(AW_REG_DESCRIPTOR + 4), "r"(2), "r"(AW_REG_LAUNCH), "n"(AW_ASI_IO)
                         : "memory");
  } else {
    __aw_send(__node, __handler, __words, __count);
  }
}

#define aw_send(...) __aw_send_in_line(__VA_ARGS__)

#endif
