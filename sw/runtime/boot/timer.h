/* The node has one timer, which the program and the scheduler share. */

#ifndef _BOOT_TIMER_H
#define _BOOT_TIMER_H

#include <stdint.h>

enum alarm { PROGRAM_ALARM, TIME_SLICE_ALARM, LOCK_ALARM, ALARMS };

/* As aw_set_timer. */
void __aw_set_alarm(enum alarm, uint32_t cycles, void (*handler)(void));

#endif
