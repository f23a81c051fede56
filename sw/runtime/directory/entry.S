/* The directory interrupt. It needs no free window and no stack of the program's. */

#include "assembly.h"

#define SAVED_BYTES 48
#define STACK_BYTES 768

/* Only a program that links it can have watched a line. */
	.weak	__aw_enter_watcher

/* This window's outs may be another's ins, so they are saved along with the globals. */
function __aw_directory_interrupt
	set	.Lsaved, %l3
	std	%o0, [%l3]
	std	%o2, [%l3 + 8]
	std	%o4, [%l3 + 16]
	std	%o6, [%l3 + 24]
	std	%g2, [%l3 + 32]
	std	%g4, [%l3 + 40]
	mov	%g1, %l4
	mov	AW_REG_DIRECTORY_TRAP, %l6
	lda	[%l6] AW_ASI_IO, %o0
	rd	%y, %l5
.Lnext:
	tst	%o0
	be	.Lleave
	 nop
	call	__aw_serve_directory
	 sub	%l3, FRAME_BYTES, %sp
	tst	%o0
	be,a	.Lnext
	 lda	[%l6] AW_ASI_IO, %o0

	/* The Z flag is clear if the last request is for the program's own handler. */
.Lleave:
	wr	%l5, %y
	ldd	[%l3], %o0
	ldd	[%l3 + 8], %o2
	ldd	[%l3 + 16], %o4
	ldd	[%l3 + 24], %o6
	ldd	[%l3 + 32], %g2
	ldd	[%l3 + 40], %g4
	bne	__aw_enter_watcher
	 mov	%l4, %g1
	wr	%l0, %psr
	jmp	%l1
	 rett	%l2
end __aw_directory_interrupt

	.section .bss.__aw_directory_stack, "aw", @nobits
	.align	AW_LINE_BYTES
	.skip	STACK_BYTES
.Lsaved:
	.skip	SAVED_BYTES
