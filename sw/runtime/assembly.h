/* Constants and macros for the runtime's assembly. */

#ifndef _ASSEMBLY_H
#define _ASSEMBLY_H

#include "layout.h"

#define TBR_TYPE_SHIFT 4
#define TBR_TYPE_MASK 0xff

/* Each function has its own section, so that the linker can drop it. */
.macro function name, binding=global
	.section .text.\name, "ax", @progbits
	.align	4
	.\binding \name
	.type	\name, #function
\name:
.endm

.macro end name
	.size	\name, . - \name
.endm

/* Sparcle's own instructions, which the assembler does not know. */
.macro nextf
	.word	AW_OPCODE_NEXTF
.endm

.macro store_window
	std	%l0, [%sp + 0]
	std	%l2, [%sp + 8]
	std	%l4, [%sp + 16]
	std	%l6, [%sp + 24]
	std	%i0, [%sp + 32]
	std	%i2, [%sp + 40]
	std	%i4, [%sp + 48]
	std	%i6, [%sp + 56]
.endm

.macro load_window
	ldd	[%sp + 0], %l0
	ldd	[%sp + 8], %l2
	ldd	[%sp + 16], %l4
	ldd	[%sp + 24], %l6
	ldd	[%sp + 32], %i0
	ldd	[%sp + 40], %i2
	ldd	[%sp + 48], %i4
	ldd	[%sp + 56], %i6
.endm

/*
 * Sets \mask to the current window's bit in WIM. CWP is the low five bits of PSR, which is all
 * that a shift looks at. So no handler needs to know how many windows there are.
 */
.macro current_window_bit mask, scratch
	rd	%psr, \scratch
	mov	1, \mask
	sll	\mask, \scratch, \mask
.endm

/* In the invalid window: frees it by storing the oldest window, which becomes the invalid one. */
.macro spill_oldest_window
	save
	store_window
	current_window_bit %l0, %l1
	wr	%l0, %wim
	restore
.endm

/* In a trap window, with WIM in %g1: reloads the window above if it was spilled. Changes %g1-%g3. */
.macro keep_interrupted_window
	wr	%g0, %wim
	restore
	current_window_bit %g2, %g3
	btst	%g2, %g1
	be	2f
	 nop
	load_window
	restore
	current_window_bit %g1, %g3
	save
2:	save
	wr	%g1, %wim
.endm

/* In the window of an underflow trap: loads the invalid window, and makes the next one invalid. */
.macro fill_invalid_window
	rd	%wim, %l3
	wr	%g0, %wim
	restore
	restore
	load_window
	save
	save
	/* Rotate WIM left without touching icc: a bit shifted past the last window reads as 0. */
	sll	%l3, 1, %l3
	wr	%l3, %wim
	rd	%wim, %l3
	sub	%l3, 1, %l4
	srl	%l4, 31, %l4
	wr	%l3, %l4, %wim
.endm

#endif
