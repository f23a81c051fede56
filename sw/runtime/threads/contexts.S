/*
 * Moves threads into and out of contexts. An unloaded thread is its stack, which holds all its
 * windows, and its stack pointer and PSR. It is unloaded only by a call, so the ABI lets it lose
 * the globals. It comes back with the same CWP, which its trap frames count on.
 */

#include "assembly.h"

#define SAVED_FRAME_POINTER 56

.macro disable_traps psr
	rd	%psr, \psr
	wr	\psr, AW_PSR_ET, %psr
.endm

/* Parks the thread %g7 in this context, as if it had trapped on its way out of __aw_unload. */
.macro park_thread
	ld	[%g7 + THREAD_STACK_LIMIT], %g2
	ld	[%g7 + THREAD_SAVED_PSR], %g1
	wr	%g2, AW_LIMIT_ENABLED, AW_SLIM
	andn	%g1, AW_PSR_ET, %g1
	or	%g1, AW_PSR_PS, %g1
	wr	%g1, %psr
	ld	[%g7 + THREAD_SAVED_SP], %sp
	ldd	[%sp + SAVED_FRAME_POINTER], %fp
	wr	%g0, %wim
	restore
	current_window_bit %g2, %g3
	save
	save
	wr	%g2, %wim
	set	.Lreloaded, %l1
	add	%l1, 4, %l2
.endm

/* Unloads the caller, and goes on with the thread %o0. Given null, it goes to the next context. */
function __aw_unload
	save	%sp, -FRAME_BYTES, %sp
	ta	FLUSH_WINDOWS
	disable_traps %g1
	st	%g1, [%g7 + THREAD_SAVED_PSR]
	orcc	%i0, 0, %g2
	bne	1f
	 st	%sp, [%g7 + THREAD_SAVED_SP]
	nextf
	jmp	%l1
	 rett	%l2

1:	mov	%g2, %g7
	park_thread
	jmp	%l1
	 rett	%l2

.Lreloaded:
	ret
	 restore
end __aw_unload

/* No register is common to two contexts, so this carries words between them. */
	.section .bss.parcel, "aw", @nobits
	.align	8
parcel:	.skip	8

/* Loads the thread %o1 into the free context %o0. */
function __aw_load_context
	disable_traps %o4
	mov	%o1, %o2
	rd	AW_CTX, %o3
	sethi	%hi(parcel), %o5
	std	%o2, [%o5 + %lo(parcel)]

	wr	%o0, AW_CTX
	sethi	%hi(parcel), %g4
	ldd	[%g4 + %lo(parcel)], %g4
	mov	%g4, %g7
	park_thread
	wr	%g5, AW_CTX

	retl
	 wr	%o4, %psr
end __aw_load_context

/* Gives the context %o0 the stack limit that is now in its thread's record. */
function __aw_reload_parked_limit
	disable_traps %o4
	rd	AW_CTX, %o3
	sethi	%hi(parcel), %o5
	st	%o3, [%o5 + %lo(parcel)]

	wr	%o0, AW_CTX
	ld	[%g7 + THREAD_STACK_LIMIT], %l4
	sethi	%hi(parcel), %l3
	ld	[%l3 + %lo(parcel)], %l3
	wr	%l4, AW_LIMIT_ENABLED, AW_SLIM
	wr	%l3, AW_CTX

	retl
	 wr	%o4, %psr
end __aw_reload_parked_limit

/* Returns the stack pointer of the thread that is parked in the context %o0. */
function __aw_parked_stack_pointer
	disable_traps %o4
	rd	AW_CTX, %o3
	sethi	%hi(parcel), %o5
	st	%o3, [%o5 + %lo(parcel)]

	wr	%o0, AW_CTX
	sethi	%hi(parcel), %l3
	st	%fp, [%l3 + %lo(parcel + 4)]
	ld	[%l3 + %lo(parcel)], %l3
	wr	%l3, AW_CTX

	ld	[%o5 + %lo(parcel + 4)], %o0
	retl
	 wr	%o4, %psr
end __aw_parked_stack_pointer
