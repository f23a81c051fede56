/* Runs a C function as an interrupt handler, on the interrupted stack. */

#include "assembly.h"

/* The frame holds %g1 to %g6 after the ABI's part. %g7, the thread pointer, does not change. */
#define SAVED_GLOBALS FRAME_BYTES
#define INTERRUPT_FRAME_BYTES (FRAME_BYTES + 24)

function __aw_interrupt
	/* The handler will make calls, so it cannot stay in the invalid window. */
	rd	%wim, %l3
	srl	%l3, %l0, %l3
	btst	1, %l3
	be	1f
	 rd	%y, %l5
	spill_oldest_window
1:	sub	%fp, INTERRUPT_FRAME_BYTES, %sp
	st	%g1, [%sp + SAVED_GLOBALS]
	st	%g6, [%sp + SAVED_GLOBALS + 4]
	std	%g2, [%sp + SAVED_GLOBALS + 8]
	std	%g4, [%sp + SAVED_GLOBALS + 16]

	/* Only a higher level may interrupt the handler. */
	rd	%tbr, %l3
	srl	%l3, TBR_TYPE_SHIFT, %l3
	and	%l3, AW_TRAP_INTERRUPT_COUNT - 1, %l3
	sll	%l3, PSR_PIL_SHIFT, %l4
	andn	%l0, AW_PSR_PIL, %l6
	or	%l6, %l4, %l6
	wr	%l6, AW_PSR_ET, %psr

	set	__aw_interrupt_handlers, %l4
	sll	%l3, 2, %l3
	ld	[%l4 + %l3], %l4
	call	%l4
	 nop

	/* The handler's calls may have spilled the interrupted window, and rett must not trap. */
	wr	%l0, %psr
	rd	%wim, %g1
	wr	%g0, %wim
	restore
	current_window_bit %g2, %g3
	btst	%g2, %g1
	be	2f
	 nop
	load_window
	restore
	current_window_bit %g1, %g3
	save
2:	save
	wr	%g1, %wim

	wr	%l0, %psr
	wr	%l5, %y
	ld	[%sp + SAVED_GLOBALS], %g1
	ld	[%sp + SAVED_GLOBALS + 4], %g6
	ldd	[%sp + SAVED_GLOBALS + 8], %g2
	ldd	[%sp + SAVED_GLOBALS + 16], %g4
	jmp	%l1
	 rett	%l2
end __aw_interrupt

	.section .bss.__aw_interrupt_handlers, "aw", @nobits
	.align	4
	.global	__aw_interrupt_handlers
__aw_interrupt_handlers:
	.skip	4 * AW_TRAP_INTERRUPT_COUNT
