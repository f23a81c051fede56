/* Sparcle's state registers, from C. */

#ifndef _PROCESSOR_H
#define _PROCESSOR_H

#include "layout.h"
#include "runtime.h"

#define READ_ASR(number)                                                        \
  ({                                                                            \
    uint32_t value_;                                                            \
    __asm__ volatile("rd %%asr%1, %0" : "=r"(value_) : "n"(number) : "memory"); \
    value_;                                                                     \
  })

#define WRITE_ASR(number, value) \
  __asm__ volatile("wr %0, %%asr%1" : : "r"(value), "n"(number) : "memory")

/* Masks every interrupt but the directory's, which must be served even while a miss is held. */
#define MASKED_LEVEL ((AW_INTERRUPT_DIRECTORY - 1) << PSR_PIL_SHIFT)

static inline uint32_t interrupt_level(void) {
  uint32_t psr;
  __asm__ volatile("rd %%psr, %0" : "=r"(psr));
  return psr & AW_PSR_PIL;
}

/* Takes and returns the PSR's PIL field. A thread keeps its CWP even when it is unloaded. */
static inline uint32_t exchange_interrupt_level(uint32_t level) {
  uint32_t psr, others;
  __asm__ volatile("rd %%psr, %0; andn %0, %3, %1; wr %1, %2, %%psr"
                   : "=&r"(psr), "=&r"(others)
                   : "rI"(level), "n"(AW_PSR_PIL)
                   : "memory", "cc");
  return psr & AW_PSR_PIL;
}

/*
 * Starts a section in which no other thread or handler of this node runs. It may touch shared
 * memory: its misses stall. Returns the old PIL and XCTL, whose bits do not overlap.
 */
static inline uint32_t mask(void) {
  uint32_t level = exchange_interrupt_level(MASKED_LEVEL);
  uint32_t features = READ_ASR(AW_ASR_XCTL);
  WRITE_ASR(AW_ASR_XCTL, features & ~XCTL_SWITCHING);
  return level | features;
}

static inline void unmask(uint32_t outside) {
  WRITE_ASR(AW_ASR_XCTL, outside & ~AW_PSR_PIL);
  exchange_interrupt_level(outside & AW_PSR_PIL);
}

static inline void flush_windows(void) {
  __asm__ volatile("ta %0" : : "n"(FLUSH_WINDOWS) : "memory");
}

/* What a trap handler in C finds on the stack. The windows are there only after a flush. */
struct trap_frame {
  uint32_t psr, pc, next_pc, handlers_locals[5];
  uint32_t outs[8];
  uint32_t arguments[8];
  uint32_t globals[8];
};

/* The register of the thread that trapped. Every window must have been flushed. */
static inline uint32_t *saved_register(struct trap_frame *frame, uint32_t number) {
  enum { FIRST_OUT = 8, STACK_POINTER = 14, FIRST_LOCAL = 16 };
  if (number < FIRST_OUT) return &frame->globals[number];
  if (number < FIRST_LOCAL) return &frame->outs[number - FIRST_OUT];
  return (uint32_t *)frame->outs[STACK_POINTER - FIRST_OUT] + (number - FIRST_LOCAL);
}

#endif
