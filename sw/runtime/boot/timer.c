/* The node's timer. */

#include <alewife.h>

#include "runtime.h"

static void (*volatile on_expiry)(void);

static void take_interrupt(void) {
  __aw_io_write(AW_REG_TIMER_PENDING, 0);
  if (on_expiry) on_expiry();
}

void aw_set_timer(uint32_t cycles, void (*handler)(void)) {
  __aw_io_write(AW_REG_TIMER, 0);
  __aw_io_write(AW_REG_TIMER_PENDING, 0);
  on_expiry = handler;
  __aw_interrupt_handlers[AW_INTERRUPT_TIMER] = take_interrupt;
  __aw_io_write(AW_REG_TIMER, cycles);
}
