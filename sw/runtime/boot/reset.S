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
	wr	%g0, AW_XCTL_OPCODES, AW_XCTL
	set	__aw_main_thread, %g7
	empty_stack 0
	sethi	%hi(__aw_arguments), %g1
	ld	[%g1 + %lo(__aw_arguments)], %g1
	call	__aw_start
	 sub	%sp, %g1, %sp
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

/* Entered with traps disabled and the PC to blame in %l1. The old stack is given up. */
function __aw_stack_overflow
	wr	%g0, AW_XCTL_OPCODES, AW_XCTL
	mov	%l1, %g4
	mov	%g7, %g3
	set	__aw_main_thread, %g7
	clr	[%g7 + THREAD_STACK_LIMIT]
	empty_stack AW_PSR_PIL
	mov	%g3, %o1
	call	__aw_report_stack_overflow
	 mov	%g4, %o0
end __aw_stack_overflow

/* The same, from C. It makes no call that could need the stack. */
function __aw_leave_overflowed_stack
	rd	%psr, %g1
	andn	%g1, AW_PSR_ET, %g1
	wr	%g1, %psr
	ba	__aw_stack_overflow
	 mov	%o7, %l1
end __aw_leave_overflowed_stack

	.section .main_thread, "aw", @progbits
	.align	4
	.global	__aw_main_thread
__aw_main_thread:
	.skip	THREAD_BYTES
