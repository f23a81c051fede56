/* The node has one timer, which the program and the runtime share. */

#ifndef _BOOT_TIMER_H
#define _BOOT_TIMER_H

#include <stdint.h>

/* Those from TIME_SLICE_ALARM on are routine: they cannot end a wait, so they avert no hang. */
enum alarm { PROGRAM_ALARM, LOCK_ALARM, TIME_SLICE_ALARM, SET_ASIDE_ALARM, ALARMS };

/* As aw_set_timer. */
void __aw_set_alarm(enum alarm, uint32_t cycles, void (*handler)(void));

#endif
