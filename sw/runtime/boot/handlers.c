/* Calls interrupt handlers, and keeps them out of the library's critical sections. */

#include "parallel/wait.h"
#include "processor.h"

/* Null unless the program has threads. */
WEAK void __aw_after_interrupt(void);

void __aw_serve_interrupt(uint32_t type, struct trap_frame *frame, uint32_t psr) {
  void (*handler)(void) = __aw_interrupt_handlers[type - AW_TRAP_INTERRUPT_BASE];
  if (!handler) {
    flush_windows();
    __aw_report_trap(frame->pc, type);
  }

  /* A handler is at work, whatever it interrupted. The timer knows which of its alarms are. */
  uint32_t waiting = __aw_io_read(AW_REG_WAITING);
  if (type != AW_TRAP_INTERRUPT_BASE + AW_INTERRUPT_TIMER) end_waiting();
  handler();
  __aw_io_write(AW_REG_WAITING, waiting);
  if (__aw_after_interrupt && (psr & AW_PSR_PIL) == 0) __aw_after_interrupt();
}

uint32_t __aw_mask(void) { return mask(); }

void __aw_unmask(uint32_t outside) { unmask(outside); }
