/* From reset to C. Memory arrives zeroed and loaded, so there is nothing to clear or copy. */

#include "assembly.h"

/* Starts the stack afresh at the top of private memory, in window 0, with traps enabled. */
.macro empty_stack interrupt_level
	wr	%g0, AW_PSR_S | \interrupt_level, %psr
	wr	%g0, 1 << 1, %wim
	call	__aw_io_read
	 mov	AW_REG_PRIVATE_BYTES, %o0
	sub	%o0, FRAME_BYTES, %sp
	clr	%fp
	wr	%g0, AW_PSR_S | AW_PSR_ET | \interrupt_level, %psr
.endm

function __aw_reset
	/* A call through a null pointer comes here too, but with traps enabled. */
	btst	AW_PSR_ET, %l0
	bne	__aw_null_call
	 sethi	%hi(__aw_trap_table), %g1
	wr	%g1, %tbr
	set	__aw_thread_pointer, %g7
	empty_stack 0
	call	__aw_start
	 nop
end __aw_reset

/* Reports a failed fetch, and blames the call. */
function __aw_null_call
	mov	%o7, %o1
	call	__aw_io_write
	 mov	AW_REG_TRAP_PC, %o0
	mov	AW_REG_TRAP_TYPE, %o0
	call	__aw_io_write
	 mov	AW_TRAP_INSTRUCTION_ACCESS, %o1
1:	ba,a	1b
end __aw_null_call

/* Entered from the window overflow handler. The old stack is given up to make the report. */
function __aw_stack_overflow
	mov	%l1, %g4
	empty_stack AW_PSR_PIL
	call	__aw_report_stack_overflow
	 mov	%g4, %o0
end __aw_stack_overflow

	.section .data.__aw_stack_limit, "aw", @progbits
	.align	4
	.global	__aw_stack_limit
__aw_stack_limit:
	.word	__aw_heap_start + STACK_GUARD_BYTES
