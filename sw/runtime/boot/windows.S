/*
 * Register window spill and fill, for any number of windows from 3 to 32. Exactly one window is
 * invalid. The handlers touch only the stack, since traps are disabled. A spill needs no check: the
 * stack limit has passed the frame that it goes to.
 */

#include "assembly.h"

function __aw_window_overflow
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
