/* Spills and fills a user's windows. A fault here would halt the node, so the stack is probed first. */

#include "assembly.h"
#include "kernel-layout.h"

#define RIGHTS_AND_HIT (AW_PROTECTION_GUARDED | AW_PROTECTION_RIGHTS | 1 << AW_TLB_ELEMENT_HIT_SHIFT)

/* Goes to C unless the user may write this page. */
.macro probe address
	lda	[\address] AW_ASI_TLB_PROBE, %l3
	and	%l3, RIGHTS_AND_HIT, %l3
	cmp	%l3, RIGHTS_AND_HIT - AW_PROTECTION_GUARDED
	bne	enter_kernel
	 nop
.endm

/* Checks the room for a window at the address in %g1, whose own value is in %l5. */
.macro check_stack
	mov	%g1, %l4
	btst	7, %l4
	bne	enter_kernel
	 mov	%l5, %g1
	set	PRIVATE_END - WINDOW_BYTES, %l3
	cmp	%l4, %l3
	bgu	enter_kernel
	 add	%l4, WINDOW_BYTES - 8, %l5
	probe	%l4
	probe	%l5
	wr	%l0, %psr
.endm

function window_overflow
	mov	%g1, %l5
	rd	%wim, %l3
	wr	%g0, %wim
	save
	mov	%sp, %g1
	restore
	wr	%l3, %wim
	check_stack
	spill_oldest_window
	jmp	%l1
	 rett	%l2
end window_overflow

function window_underflow
	mov	%g1, %l5
	restore
	mov	%fp, %g1
	save
	check_stack
	fill_invalid_window
	jmp	%l1
	 rett	%l2
end window_underflow
