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

/* Null unless the program patches the table. */
	.weak	__aw_trap_table

function __aw_reset
	/* A call through a null pointer comes here too, but with traps enabled. */
	btst	AW_PSR_ET, %l0
	bne,a	__aw_null_call
	 mov	%o7, %g4
	set	__aw_trap_table, %g1
	tst	%g1
	be,a	1f
	 sethi	%hi(__aw_entry), %g1
1:	wr	%g1, %tbr
	wr	%g0, AW_XCTL_OPCODES, AW_XCTL
	set	__aw_main_thread, %g7
	empty_stack 0
	mov	AW_REG_NULL_GUARD, %o0
	call	__aw_io_write
	 mov	1, %o1
	set	__aw_heap_start + STACK_GUARD_BYTES, %g1
	st	%g1, [%g7 + THREAD_STACK_LIMIT]
	wr	%g1, AW_LIMIT_ENABLED, AW_SLIM
	sethi	%hi(__aw_arguments), %g1
	ld	[%g1 + %lo(__aw_arguments)], %g1
	call	__aw_start
	 sub	%sp, %g1, %sp
end __aw_reset

/* Gives up whatever was running, so that C can report on it. Keeps %g3 and %g4. */
.macro start_afresh
	rd	%psr, %g1
	andn	%g1, AW_PSR_ET, %g1
	wr	%g1, %psr
	wr	%g0, AW_XCTL_OPCODES, AW_XCTL
	wr	%g0, AW_SLIM
	set	__aw_main_thread, %g7
	empty_stack AW_PSR_PIL
.endm

/* %g4 is the address of the call. */
function __aw_null_call
	start_afresh
	call	__aw_announce_null_call
	 mov	%g4, %l0
	mov	%l0, %o0
	ba	__aw_report_trap
	 mov	AW_TRAP_INSTRUCTION_ACCESS, %o1
end __aw_null_call

/* Passes on the thread whose stack it was, or null for a handler's own. */
function __aw_stack_overflow
	mov	%l1, %g4
	set	AW_PSR_HS, %l3
	btst	%l3, %l0
	mov	%g7, %g3
	bne,a	1f
	 clr	%g3
1:	start_afresh
	mov	%g3, %o1
	call	__aw_report_stack_overflow
	 mov	%g4, %o0
end __aw_stack_overflow

function __aw_set_stack_limit, weak
	retl
	 wr	%o0, AW_LIMIT_ENABLED, AW_SLIM
end __aw_set_stack_limit

	.section .main_thread, "aw", @progbits
	.align	4
	.global	__aw_main_thread
__aw_main_thread:
	.skip	THREAD_BYTES
