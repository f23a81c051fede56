/* What the parts of the runtime share. */

#ifndef _RUNTIME_H
#define _RUNTIME_H

#include <alewife/machine.h>
#include <stddef.h>
#include <stdint.h>

/* Marks every standard name, so that a program's own definition wins without a clash. */
#define WEAK __attribute__((weak))

/* Brings in the file that defines a symbol, for the sake of its other symbols' weak references. */
#define LINK(symbol) __asm__(".global " #symbol)

/* The field NAME of a word, as <alewife/machine.h> describes it. */
#define FIELD(word, NAME) ((word) >> AW_##NAME##_SHIFT & AW_##NAME##_MASK)

#define NORETURN __attribute__((noreturn))

/* The node's registers. The C library goes through these, so that a kernel can replace them. */
uint32_t __aw_io_read(uint32_t offset);
void __aw_io_write(uint32_t offset, uint32_t value);
void __aw_io_write_byte(uint32_t offset, uint8_t value);

/* The same in one instruction, for code that needs the real hardware. */
static inline uint32_t read_register(uint32_t offset) {
  uint32_t value;
  __asm__ volatile("lda [%1] %2, %0" : "=r"(value) : "r"(offset), "n"(AW_ASI_IO) : "memory");
  return value;
}

static inline void write_register(uint32_t offset, uint32_t value) {
  __asm__ volatile("sta %0, [%1] %2" : : "r"(value), "r"(offset), "n"(AW_ASI_IO) : "memory");
}

/* Prints "node N: " and a line on standard error, and aborts. It knows only %s, %u and %x. */
NORETURN void __aw_fatal(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Ends the run on every node, at once. */
NORETURN void __aw_halt(int status);

/* What a shell reports of a process that aborted. */
#define ABORT_STATUS 134

/* Runs the atexit handlers and the destructors, each at most once. */
void __aw_finalise(void);

/* Reports a trap that the runtime cannot handle, and ends the run. */
NORETURN void __aw_report_trap(uint32_t pc, uint32_t type);

/* By level. Naming this links the interrupt entry code. */
extern void (*__aw_interrupt_handlers[AW_TRAP_INTERRUPT_COUNT])(void);

/* Null unless the program takes interrupts, which every program with threads does. */
WEAK uint32_t __aw_mask(void);
WEAK void __aw_unmask(uint32_t outside);

/* Between these, no other thread or interrupt handler of this node runs. They nest. */
static inline uint32_t begin_exclusive(void) { return __aw_mask ? __aw_mask() : 0; }

static inline void end_exclusive(uint32_t outside) {
  if (__aw_unmask) __aw_unmask(outside);
}

/* Takes from the heap even if the program has its own malloc. Returns null if there is no room. */
void *__aw_private_alloc(size_t alignment, size_t bytes);
void __aw_private_free(void *);

/* As aw_shared_alloc, but returns null if there is no room. */
void *__aw_try_shared_alloc(size_t bytes);

/* From the linker script. */
extern char __aw_heap_start[], __aw_shared_end[], __aw_spread_end[];

static inline uintptr_t round_up(uintptr_t value, uintptr_t power_of_two) {
  return (value + power_of_two - 1) & -power_of_two;
}

#endif
