/*
 * The accesses that trap on the wrong full/empty bit. Each stands in the delay slot of a return. If
 * it traps, the handler cancels that return, and what follows the access deals with the failure.
 */

#include "assembly.h"

#define TRAPPING (AW_ASI_SYNCHRONISING | AW_SYNCHRONISING_TRAP)
#define TRAPPING_AND_MODIFYING (TRAPPING | AW_SYNCHRONISING_MODIFY)

.macro access name
	.global	\name
	.type	\name, #function
\name:
.endm

/* Waits in C, which leaves the arguments as they were, and starts the function again. */
.macro retry_after wait, name
	save	%sp, -FRAME_BYTES, %sp
	call	\wait
	 mov	%i0, %o0
	ba	\name
	 restore
	end	\name
.endm

	.section .text.full_empty, "ax", @progbits
	.align	4
.Lfirst:

access aw_j_read
access aw_l_peek
access aw_peek
	retl
	 lda	[%o0] TRAPPING, %o0
	retry_after __aw_wait_until_full, aw_peek

access aw_l_read
access aw_take
	retl
	 lda	[%o0] TRAPPING_AND_MODIFYING, %o0
	retry_after __aw_wait_until_full, aw_take

access aw_put
	retl
	 sta	%o1, [%o0] TRAPPING_AND_MODIFYING
	retry_after __aw_wait_until_empty, aw_put

access aw_l_write
access aw_j_write
	retl
	 sta	%o1, [%o0] TRAPPING_AND_MODIFYING
	ba,a	__aw_report_second_write
end aw_j_write

/* With switch-blocking on, a trap here sets the context's WAIT bit until the line changes. */

access __aw_sleep_if_empty
	retl
	 lda	[%o0] TRAPPING, %g0
	retl
	 nop
end __aw_sleep_if_empty

/* Swapping zero for zero changes nothing. */
access __aw_sleep_if_full
	retl
	 casa	[%o0] TRAPPING, %g0, %g0
	retl
	 nop
end __aw_sleep_if_full

.Llast:

/* A program's own accesses are served only if it links flavours.S. */
	.weak	__aw_program_access_trap
	.set	__aw_program_access_trap, unhandled

function __aw_full_empty_trap
	set	.Lfirst, %l3
	sub	%l1, %l3, %l3
	cmp	%l3, .Llast - .Lfirst
	bgeu	__aw_program_access_trap
	 nop
	jmp	%l1 + 4
	 rett	%l1 + 8
unhandled:
	ba,a	__aw_unhandled_trap
end __aw_full_empty_trap

function aw_set_empty
	.global	aw_j_reset
aw_j_reset:
	retl
	 lda	[%o0] AW_ASI_SYNCHRONISING | AW_SYNCHRONISING_MODIFY, %g0
end aw_set_empty

function aw_store_empty
	retl
	 sta	%o1, [%o0] AW_ASI_STORE_AND_EMPTY
end aw_store_empty

function aw_was_full
	rd	AW_CCC, %o0
	retl
	 and	%o0, AW_CCC_FULL, %o0
end aw_was_full

/* A prefetch names a line, so its address need not be a word's. */

function aw_prefetch
	retl
	 lduba	[%o0] AW_ASI_PREFETCH_READ, %g0
end aw_prefetch

function aw_prefetch_for_write
	retl
	 lduba	[%o0] AW_ASI_PREFETCH_WRITE, %g0
end aw_prefetch_for_write
