/* The runtime's way to the node's registers, and the kernel's services, for a user program. */

#include <alewife/fugu.h>

#include "kernel-layout.h"
#include "runtime.h"

static void call(uint32_t number, uint32_t argument) {
  register uint32_t g1 __asm__("g1") = number, o0 __asm__("o0") = argument;
  __asm__ volatile("ta %2" : : "r"(g1), "r"(o0), "n"(SYSTEM_CALL) : "memory");
}

uint32_t __aw_io_read(uint32_t offset) {
  if (offset == AW_REG_PRIVATE_BYTES) return PRIVATE_END;
  if (offset == AW_REG_SHARED_BYTES) return SLICE_PAGES * AW_PAGE_BYTES;
  return offset == AW_REG_WAITING || offset == AW_REG_HOST_SYNC ? 0 : read_register(offset);
}

void __aw_io_write_byte(uint32_t offset, uint8_t value) {
  if (offset == AW_REG_STDOUT || offset == AW_REG_STDERR) call(CALL_PUT, value);
}

void __aw_io_write(uint32_t offset, uint32_t value) {
  if (offset == AW_REG_RETURNED) call(CALL_RETURN, value);
  if (offset == AW_REG_EXIT) call(CALL_EXIT, value);
  if (offset != AW_REG_STDOUT && offset != AW_REG_STDERR) return;
  for (int shift = 24; shift >= 0; shift -= 8) call(CALL_PUT, value >> shift);
}

void fugu_discard(volatile void *shared) { call(CALL_DISCARD, (uintptr_t)shared); }

void fugu_send(int node, const uint32_t *words, int count) {
  uint32_t header = AW_MAJOR_USER << AW_HEADER_MAJOR_SHIFT | node << AW_HEADER_DESTINATION_SHIFT;
  write_register(AW_REG_DESCRIPTOR, header);
  if (count < AW_WINDOW_WORDS) {
    for (int i = 0; i < count; i++) write_register(AW_REG_DESCRIPTOR + 4 + 4 * i, words[i]);
    return write_register(AW_REG_LAUNCH, (1 + count) << AW_LAUNCH_WORDS_SHIFT);
  }
  uint32_t block = 1 << AW_GATHER_SLOT_SHIFT | count << AW_GATHER_WORDS_SHIFT;
  __asm__ volatile("sta %0, [%1] %2" : : "r"(block), "r"(words), "i"(AW_ASI_GATHER) : "memory");
  write_register(AW_REG_LAUNCH, 1 << AW_LAUNCH_WORDS_SHIFT | 1 << AW_LAUNCH_BLOCKS_SHIFT);
  while (read_register(AW_REG_MESSAGE_STATUS) >> AW_STATUS_SENDING_SHIFT & 1) continue;
}

/* One instruction takes the message, so it works even if the kernel has just moved it. */
int fugu_receive(uint32_t *buffer, int words) {
  int present = read_register(AW_REG_MESSAGE_STATUS) >> AW_STATUS_PRESENT_SHIFT & 1;
  if (!present && !(read_register(AW_REG_ATOMICITY) & AW_ATOMICITY_EXTEND)) return -1;

  register uint32_t *o0 __asm__("o0") = buffer;
  register uint32_t o1 __asm__("o1") =
      words << AW_DISPOSE_WORDS_SHIFT | 1 << AW_DISPOSE_RETIRE_SHIFT;
  __asm__ volatile("sta %1, [%0] %2" : : "r"(o0), "r"(o1), "i"(AW_ASI_SCATTER) : "memory");
  while (read_register(AW_REG_MESSAGE_STATUS) >> AW_STATUS_DISPOSING_SHIFT & 1) continue;
  return buffer[0] >> AW_HEADER_SOURCE_SHIFT & AW_HEADER_SOURCE_MASK;
}
