/* Runs a C function as a trap handler, on the stack of the thread that trapped. */

#include "assembly.h"

/* The frame is a struct trap_frame. %g7, the thread pointer, does not change. */
#define SAVED_GLOBALS FRAME_BYTES
#define TRAP_FRAME_BYTES (FRAME_BYTES + 32)

/* Only a higher level may interrupt the handler, and its misses do not switch context. */
function __aw_interrupt
	rd	%tbr, %l4
	sll	%l4, PSR_PIL_SHIFT - TBR_TYPE_SHIFT, %l4
	and	%l4, AW_PSR_PIL, %l4
	andn	%l0, AW_PSR_PIL, %l3
	or	%l3, %l4, %l4
	rd	AW_XCTL, %l7
	andn	%l7, XCTL_SWITCHING, %l3
	wr	%l3, AW_XCTL
	sethi	%hi(__aw_serve_interrupt), %l3
	ba	__aw_call_handler
	 or	%l3, %lo(__aw_serve_interrupt), %l3
end __aw_interrupt

/* The future vectors are on only in a program that links this handler. */
	.weak	__aw_resolve_placeholder

function __aw_future_trap
	rd	AW_XCTL, %l7
	set	__aw_resolve_placeholder, %l3
	ba	__aw_call_handler
	 mov	%l0, %l4
end __aw_future_trap

/* Calls %l3(type, frame, PSR of the trap) with PSR %l4. Then sets XCTL to %l7, and retries. */
function __aw_call_handler
	/* The handler will make calls, so it cannot stay in the invalid window. */
	rd	%wim, %l5
	srl	%l5, %l0, %l5
	btst	1, %l5
	be	1f
	 rd	%y, %l5
	spill_oldest_window
1:	sub	%fp, TRAP_FRAME_BYTES, %sp
	rd	AW_CCC, %l6
	std	%g0, [%sp + SAVED_GLOBALS]
	std	%g2, [%sp + SAVED_GLOBALS + 8]
	std	%g4, [%sp + SAVED_GLOBALS + 16]
	std	%g6, [%sp + SAVED_GLOBALS + 24]

	rd	%tbr, %o0
	srl	%o0, TBR_TYPE_SHIFT, %o0
	and	%o0, TBR_TYPE_MASK, %o0
	mov	%sp, %o1
	wr	%l4, AW_PSR_ET, %psr
	.global	__aw_trap_call
__aw_trap_call:
	call	%l3
	 mov	%l0, %o2

	/* The handler's calls may have spilled the interrupted window, and rett must not trap. */
	wr	%l0, %psr
	rd	%wim, %g1
	keep_interrupted_window

	wr	%l0, %psr
	wr	%l5, %y
	wr	%l6, AW_CCC
	wr	%l7, AW_XCTL
	ld	[%sp + SAVED_GLOBALS + 4], %g1
	ldd	[%sp + SAVED_GLOBALS + 8], %g2
	ldd	[%sp + SAVED_GLOBALS + 16], %g4
	ld	[%sp + SAVED_GLOBALS + 24], %g6
	jmp	%l1
	 rett	%l2
end __aw_call_handler

	.section .bss.__aw_interrupt_handlers, "aw", @nobits
	.align	4
	.global	__aw_interrupt_handlers
__aw_interrupt_handlers:
	.skip	4 * AW_TRAP_INTERRUPT_COUNT
