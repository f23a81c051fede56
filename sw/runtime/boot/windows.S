/*
 * Register window spill and fill, for any number of windows from 3 to 32. Exactly one window is
 * invalid. The handlers touch only the stack and private variables, since traps are disabled.
 */

#include "assembly.h"

/* Keeps the condition codes. The compare is signed, to catch a stack that has passed address 0. */
.macro check_stack
	ld	[%g7 + THREAD_STACK_LIMIT], %l3
	cmp	%fp, %l3
	bl	__aw_stack_overflow
	 wr	%l0, %psr
.endm

/* Follows each large frame of a program: see stack-checks.sed. */
function __aw_check_stack
	check_stack
	jmp	%l2
	 rett	%l2 + 4
end __aw_check_stack

function __aw_window_overflow
	check_stack
	spill_oldest_window
	jmp	%l1
	 rett	%l2
end __aw_window_overflow

function __aw_window_underflow
	fill_invalid_window
	jmp	%l1
	 rett	%l2
end __aw_window_underflow

/* Stores every live window, and leaves only the trapped function's own in the registers. */
function __aw_flush_windows
	mov	%g1, %l3
	mov	%g2, %l4
	mov	%g3, %l5
	mov	%l0, %g1
	rd	%wim, %g2
	wr	%g0, %wim

	restore
1:	store_window
	restore
	rd	%psr, %g3
	srl	%g2, %g3, %g3
	btst	1, %g3
	be	1b
	 nop

	wr	%g1, %psr
	restore
	restore
	current_window_bit %g2, %g3
	wr	%g1, %psr
	wr	%g2, %wim

	mov	%l3, %g1
	mov	%l4, %g2
	mov	%l5, %g3
	jmp	%l2
	 rett	%l2 + 4
end __aw_flush_windows
