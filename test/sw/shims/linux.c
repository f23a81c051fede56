/* Stands in for the machine under qemu-sparc. Each node is a process; the slices are one mapping.
 */

#include <alewife.h>
#include <string.h>

#include "../../../sw/runtime/layout.h"

#define PRIVATE_BYTES (256 * 1024)
#define SHARED_BYTES (8 * 1024)

enum { EXIT = 1, FORK = 2, WRITE = 4, WAIT4 = 7, MMAP = 71, SCHED_YIELD = 245 };
enum { READ_WRITE = 0x3, SHARED_FIXED_ANONYMOUS = 0x31, PRIVATE_FIXED_ANONYMOUS = 0x32 };

extern char __aw_heap_start[], __aw_shared_end[];

/* Set by the node that ends the run. It lies in the slice after the last. */
#define STOPPED (*(volatile int *)(AW_SHARED_BASE + NODES * AW_SLICE_BYTES))

static int node;
static uint32_t cycles;
static struct line {
  int length;
  char text[4096];
} lines[3];

/* fork returns 1 in %o1 to the child, which is turned into the usual 0. */
long linux_call(long number, long a, long b, long c, long d, long e);
__asm__(".text\n"
        "linux_call: save %sp, -96, %sp\n"
        "  mov %i0, %g1; mov %i1, %o0; mov %i2, %o1; mov %i3, %o2; mov %i4, %o3; mov %i5, %o4\n"
        "  clr %o5; ta 0x10\n"
        "  cmp %i0, 2; bne 1f; sub %o1, 1, %o1; and %o0, %o1, %o0\n"
        "1: ret; restore %o0, 0, %o0\n"
        ".global linux_start\n"
        "linux_start: call start_nodes; sub %sp, 96, %sp\n"
        "  set __aw_main_thread, %g7\n"
        "  call __aw_start; sub %o0, 96, %sp\n");

static void flush(int stream) {
  linux_call(WRITE, stream, (long)lines[stream].text, lines[stream].length, 0, 0);
  lines[stream].length = 0;
}

static void leave(int status) {
  flush(1);
  flush(2);
  linux_call(EXIT, status, 0, 0, 0, 0);
}

static void share_slices(void) {
  static char statics[SHARED_BYTES];
  size_t header = SLICE_HEADER_BYTES, size = (uintptr_t)__aw_shared_end - AW_SHARED_BASE - header;
  memcpy(statics, (char *)AW_SHARED_BASE + header, size);
  for (int home = 0; home <= NODES; home++) {
    long base = AW_SHARED_BASE + home * AW_SLICE_BYTES;
    linux_call(MMAP, base, SHARED_BYTES, READ_WRITE, SHARED_FIXED_ANONYMOUS, -1);
  }
  memcpy((char *)AW_SHARED_BASE + header, statics, size);
}

/* Returns the top of the stack in each node's process. The first process only waits for them. */
__attribute__((used)) static char *start_nodes(void) {
  long end = (long)__aw_heap_start + STACK_GUARD_BYTES + MINIMUM_STACK_BYTES;
  long more = (end + PAGE_BYTES - 1) & -PAGE_BYTES;
  char *top = (char *)more + PRIVATE_BYTES;
  linux_call(MMAP, more, PRIVATE_BYTES, READ_WRITE, PRIVATE_FIXED_ANONYMOUS, -1);
  share_slices();
  for (node = 0; node < NODES; node++) {
    if (linux_call(FORK, 0, 0, 0, 0, 0) == 0) return top;
  }
  int result = 0;
  for (int i = 0, status; i < NODES; i++) {
    linux_call(WAIT4, -1, (long)&status, 0, 0, 0);
    int signal = status & 0x7f;
    if (result == 0) result = signal ? 128 + signal : status >> 8;
    if (signal) STOPPED = 1;
  }
  leave(result);
  return NULL;
}

void __aw_set_stack_limit(char *limit) { (void)limit; }

void __aw_pause(void) {
  if (STOPPED) leave(0);
  linux_call(SCHED_YIELD, 0, 0, 0, 0, 0);
}

uint32_t __aw_io_read(uint32_t offset) {
  if (offset == AW_REG_NODE) return node;
  if (offset == AW_REG_NODES) return NODES;
  if (offset == AW_REG_SHARED_BYTES) return SHARED_BYTES;
  return offset == AW_COUNTER_CYCLES ? cycles++ : 0;
}

void __aw_io_write_byte(uint32_t offset, uint8_t value) {
  int stream = offset == AW_REG_STDOUT ? 1 : 2;
  struct line *line = &lines[stream];
  line->text[line->length++] = value;
  if (value == '\n' || line->length == sizeof line->text) flush(stream);
}

void __aw_io_write(uint32_t offset, uint32_t value) {
  if (offset == AW_REG_EXIT) STOPPED = 1;
  if (offset == AW_REG_EXIT || offset == AW_REG_RETURNED) leave(value);
  if (offset != AW_REG_STDOUT && offset != AW_REG_STDERR) return;
  for (int shift = 24; shift >= 0; shift -= 8) __aw_io_write_byte(offset, value >> shift);
}
