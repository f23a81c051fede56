/* The trap table, and the way into the kernel's C and out again. */

#include "assembly.h"
#include "kernel-layout.h"

#define STACK_BYTES 2048

.macro entry handler
1:	ba	\handler
	 rd	%psr, %l0
	.org	1b + TRAP_ENTRY_BYTES
.endm

	.section .trap_table, "ax", @progbits
	.global	trap_table
trap_table:
	.set	.Ltype, 0
	.rept	TRAP_TYPES
	.if	.Ltype == AW_TRAP_RESET
	entry	reset
	.elseif	.Ltype == AW_TRAP_WINDOW_OVERFLOW
	entry	window_overflow
	.elseif	.Ltype == AW_TRAP_WINDOW_UNDERFLOW
	entry	window_underflow
	.elseif	.Ltype == AW_TRAP_DATA_TLB_MISS
	entry	refill_for_data
	.elseif	.Ltype == AW_TRAP_INSTRUCTION_ACCESS
	entry	refill_for_fetch
	.elseif	.Ltype == AW_TRAP_INTERRUPT_BASE + AW_INTERRUPT_DIRECTORY
	entry	__aw_directory_interrupt
	.elseif	(.Ltype == AW_TRAP_ACCESS_ABORTED) || (.Ltype == AW_TRAP_FULL_EMPTY)
	entry	retry
	.else
	entry	enter_kernel
	.endif
	.set	.Ltype, .Ltype + 1
	.endr

function reset
	set	trap_table, %g1
	wr	%g1, %tbr
	wr	%g0, AW_XCTL_OPCODES, AW_XCTL
	set	.Lstack_top - FRAME_BYTES, %sp
	set	.Lboot_context, %l3
	call	start_kernel
	 nop
	ba,a	leave_kernel
end reset

function retry
	jmp	%l1
	 rett	%l2
end retry

.macro store_eight kind, offset
	std	%\kind\()0, [%l3 + \offset]
	std	%\kind\()2, [%l3 + \offset + 8]
	std	%\kind\()4, [%l3 + \offset + 16]
	std	%\kind\()6, [%l3 + \offset + 24]
.endm

.macro load_eight kind, offset
	ldd	[%l3 + \offset], %\kind\()0
	ldd	[%l3 + \offset + 8], %\kind\()2
	ldd	[%l3 + \offset + 16], %\kind\()4
	ldd	[%l3 + \offset + 24], %\kind\()6
.endm

/* %l4 is the address at fault, for the traps that have one. A process begins with its context. */
function enter_kernel
	sethi	%hi(running), %l3
	ld	[%l3 + %lo(running)], %l3
	rd	%wim, %l5
	st	%l0, [%l3 + CONTEXT_PSR]
	st	%l5, [%l3 + CONTEXT_WIM]
	st	%l1, [%l3 + CONTEXT_PC]
	st	%l2, [%l3 + CONTEXT_PC + 4]
	rd	%y, %l6
	rd	AW_CCC, %l7
	std	%l6, [%l3 + CONTEXT_Y]
	store_eight g, CONTEXT_GLOBALS
	store_eight i, CONTEXT_OUTS
	store_eight o, CONTEXT_NEIGHBOUR

	set	.Lstack_top - FRAME_BYTES, %sp
	rd	%tbr, %o0
	srl	%o0, TBR_TYPE_SHIFT, %o0
	and	%o0, TBR_TYPE_MASK, %o0
	call	serve_trap
	 mov	%l4, %o1

/* Goes from the context at %l3 to the one at %o0. Every window changes hands, so none leaks. */
leave_kernel:
	cmp	%o0, %l3
	be	2f
	 mov	%o0, %g4
	add	%l3, CONTEXT_WINDOWS, %g1
	add	%g4, CONTEXT_WINDOWS, %g2
	mov	AW_REG_WINDOWS, %g3
	lda	[%g3] AW_ASI_IO, %g3
1:	sub	%g3, 1, %g3
	wr	%g3, AW_PSR_S, %psr
	.set	.Loffset, 0
	.irp	pair, l0, l2, l4, l6, i0, i2, i4, i6
	std	%\pair, [%g1 + .Loffset]
	ldd	[%g2 + .Loffset], %\pair
	.set	.Loffset, .Loffset + 8
	.endr
	add	%g1, WINDOW_BYTES, %g1
	tst	%g3
	bne	1b
	 add	%g2, WINDOW_BYTES, %g2

2:	ld	[%g4 + CONTEXT_PSR], %g1
	wr	%g1, %psr
	mov	%g4, %l3
	ld	[%l3 + CONTEXT_WIM], %l5
	wr	%l5, %wim
	ldd	[%l3 + CONTEXT_Y], %l6
	wr	%l6, %y
	wr	%l7, AW_CCC
	load_eight g, CONTEXT_GLOBALS
	load_eight i, CONTEXT_OUTS
	load_eight o, CONTEXT_NEIGHBOUR
	ld	[%l3 + CONTEXT_PC], %l1
	ld	[%l3 + CONTEXT_PC + 4], %l2
	jmp	%l1
	 rett	%l2
end enter_kernel

	.section .bss.stack, "aw", @nobits
	.align	8
	.skip	STACK_BYTES
.Lstack_top:
.Lboot_context:
	.skip	CONTEXT_WINDOWS + 32 * WINDOW_BYTES
