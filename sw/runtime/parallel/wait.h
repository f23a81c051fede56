/* Waiting for other nodes. Every wait in the runtime goes through here. */

#ifndef _PARALLEL_WAIT_H
#define _PARALLEL_WAIT_H

#include "runtime.h"

/* The hardware reports a hang when every node has been between these two for a long time. */
static inline void begin_waiting(void) { __aw_io_write(AW_REG_WAITING, 1); }
static inline void end_waiting(void) { __aw_io_write(AW_REG_WAITING, 0); }

/* Called on each turn of a wait loop: the moment to let something else use the processor. */
void __aw_pause(void);

void __aw_wait_until_equal(const volatile uint32_t *word, uint32_t value);

/* Waits for the end of the run, with interrupts enabled. */
NORETURN void __aw_idle(void);

#endif
