/* Touching by hardware: NTADD, NTSUB, loads and stores trap when they meet a placeholder. */

#include "scheduler.h"

/* The top two bits of every load and store. */
#define FORMAT_SHIFT 30
#define MEMORY_FORMAT 3

/* The operands of an instruction written `%o0, %o1, %o0`. */
#define O0_O1_O0 (8 << 14 | 9 | 8 << 25)

bool __aw_is_placeholder(aw_future_t);

/* A future trap names the register. The instruction is retried with the result in its place. */
void __aw_resolve_placeholder(uint32_t type, struct trap_frame *frame) {
  flush_windows();
  uint32_t *operand = saved_register(frame, type - AW_TRAP_FUTURE_BASE);
  if (!__aw_is_placeholder(*operand)) {
    bool accesses = *(uint32_t *)frame->pc >> FORMAT_SHIFT == MEMORY_FORMAT;
    __aw_report_trap(frame->pc, accesses ? AW_TRAP_MISALIGNED_ADDRESS : AW_TRAP_TAG_OVERFLOW);
  }
  *operand = aw_touch(*operand);
}

#define STRICT(name, opcode)                                             \
  uint32_t name(aw_future_t a, aw_future_t b) {                          \
    register uint32_t first __asm__("o0") = a, second __asm__("o1") = b; \
    __asm__ volatile(".word %2"                                          \
                     : "+r"(first), "+r"(second)                         \
                     : "n"(opcode | O0_O1_O0)                            \
                     : "cc", "memory");                                  \
    return first;                                                        \
  }

STRICT(aw_strict_add, AW_OPCODE_NTADD)
STRICT(aw_strict_sub, AW_OPCODE_NTSUB)
