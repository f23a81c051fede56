/* The trap table, which also holds the reset entry. It fills the page that the null guard protects. */

#include "assembly.h"

/* Every handler starts with the PSR of the trap in %l0, and the PC and nPC in %l1 and %l2. */
.macro entry handler
1:	ba	\handler
	 rd	%psr, %l0
	.org	1b + TRAP_ENTRY_BYTES
.endm

/* These traps are unhandled unless the program links something that takes them. */
	.irp	handler, __aw_interrupt, __aw_future_trap, __aw_full_empty_trap, \
		__aw_bad_launch_trap, __aw_revocation_trap
	.weak	\handler
	.set	\handler, __aw_unhandled_trap
	.endr

#define IS_INTERRUPT(source) (.Ltype == AW_TRAP_INTERRUPT_BASE + AW_INTERRUPT_##source)

	.section .trap_table, "ax", @progbits
	.align	TRAP_TYPES * TRAP_ENTRY_BYTES
	.global	__aw_entry
__aw_entry:
	/* This name is for reports. The global one is in patchable-table.S. */
	.type	__aw_trap_table, #function
__aw_trap_table:
	.set	.Ltype, 0
	.rept	TRAP_TYPES
	.if	.Ltype == AW_TRAP_RESET
	entry	__aw_reset
	.elseif	.Ltype == AW_TRAP_WINDOW_OVERFLOW
	entry	__aw_window_overflow
	.elseif	.Ltype == AW_TRAP_WINDOW_UNDERFLOW
	entry	__aw_window_underflow
	.elseif	.Ltype == AW_TRAP_SOFTWARE_BASE + FLUSH_WINDOWS
	entry	__aw_flush_windows
	.elseif	.Ltype == AW_TRAP_REMOTE_MISS
	/* Every context but the running one is parked in a trap window, as this one now is. */
.Lnext_context:
	nextf
	jmp	%l1
	 rett	%l2
	nop
	.elseif	.Ltype == AW_TRAP_SOFTWARE_BASE + NEXT_CONTEXT
	mov	%l2, %l1
	ba	.Lnext_context
	 add	%l2, 4, %l2
	nop
	.elseif	.Ltype == AW_TRAP_SOFTWARE_BASE + CHECK_STACK
	jmp	%l2
	 rett	%l2 + 4
	nop
	nop
	.elseif	.Ltype == AW_TRAP_STACK_OVERFLOW
	entry	__aw_stack_overflow
	.elseif	.Ltype == AW_TRAP_FULL_EMPTY
	entry	__aw_full_empty_trap
	.elseif	.Ltype / AW_TRAP_FUTURE_COUNT == AW_TRAP_FUTURE_BASE / AW_TRAP_FUTURE_COUNT
	entry	__aw_future_trap
	.elseif	.Ltype == AW_TRAP_ACCESS_ABORTED
	entry	__aw_retry
	.elseif	.Ltype == AW_TRAP_BAD_LAUNCH
	entry	__aw_bad_launch_trap
	.elseif	.Ltype == AW_TRAP_ATOMICITY_EXTEND || .Ltype == AW_TRAP_STYMIED_SHARED_MEMORY
	entry	__aw_revocation_trap
	.elseif	IS_INTERRUPT(USER_MESSAGE)
	entry	__aw_message_interrupt
	.elseif	IS_INTERRUPT(SPACE) || IS_INTERRUPT(DIVERTED_MESSAGE) || \
		IS_INTERRUPT(ATOMICITY_TIMEOUT) || IS_INTERRUPT(CONGESTION)
	entry	__aw_revocation_interrupt
	.elseif	IS_INTERRUPT(DIRECTORY)
	entry	__aw_directory_interrupt
	.elseif	.Ltype / AW_TRAP_INTERRUPT_COUNT == AW_TRAP_INTERRUPT_BASE / AW_TRAP_INTERRUPT_COUNT
	entry	__aw_interrupt
	.else
	entry	__aw_unhandled_trap
	.endif
	.set	.Ltype, .Ltype + 1
	.endr
	end	__aw_trap_table

/* In a program that does not link the message runtime, these are interrupts like any other. */
function __aw_message_interrupt, weak
	.weak	__aw_revocation_interrupt
__aw_revocation_interrupt:
	ba,a	__aw_interrupt
end __aw_message_interrupt

function __aw_retry
	jmp	%l1
	 rett	%l2
end __aw_retry

/* Needs no stack and no free window, so it works however the program has gone wrong. */
function __aw_unhandled_trap
	/* A call of a small address comes here with traps enabled, or lands between the entries. */
	btst	AW_PSR_ET, %l0
	bne,a	__aw_null_call
	 mov	%o7, %g4
	cmp	%l1, AW_NULL_PAGE_BYTES - 1
	bleu,a	__aw_null_call
	 mov	%i7, %g4
	rd	%tbr, %o1
	srl	%o1, TBR_TYPE_SHIFT, %o1
	and	%o1, TBR_TYPE_MASK, %o1
	ba	__aw_report_trap
	 mov	%l1, %o0
end __aw_unhandled_trap

function __aw_report_trap
	mov	%o1, %l3
	mov	%o0, %o1
	call	__aw_io_write
	 mov	AW_REG_TRAP_PC, %o0
	mov	%l3, %o1
	call	__aw_io_write
	 mov	AW_REG_TRAP_TYPE, %o0
1:	ba,a	1b
end __aw_report_trap
