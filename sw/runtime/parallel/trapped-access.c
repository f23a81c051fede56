/* Waits until the access that took a full/empty trap is worth trying again. */

#include "wait.h"

struct instruction {
  unsigned op : 2, rd : 5, op3 : 6, rs1 : 5, has_immediate : 1;
  signed immediate : 13;
};

#define REGISTER_MASK 31

/* V8's stores and swaps have this bit in op3. Sparcle's four stores differ in the bits below it. */
#define OP3_STORES 0x04
#define OP3_CASA 0x3c
#define OP3_OF(opcode) ((opcode) >> 19 & 0x3f)

void __aw_wait_for_access(uint32_t type, struct trap_frame *frame) {
  (void)type;
  flush_windows();
  struct instruction access = *(const struct instruction *)frame->pc;
  uint32_t address = *saved_register(frame, access.rs1);
  if (access.has_immediate) address += access.immediate;
  else if (access.op3 != OP3_CASA)
    address += *saved_register(frame, access.immediate & REGISTER_MASK);

  bool stores =
      access.op3 & OP3_STORES || access.op3 / OP3_STORES == OP3_OF(AW_OPCODE_STN) / OP3_STORES;
  __aw_wait(stores ? EMPTY : FULL, (uint32_t *)(address & -sizeof(uint32_t)), 0);
}
