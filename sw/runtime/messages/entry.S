/*
 * Direct delivery: from the interrupt to the handler, and back.
 *
 * It does only what every handler needs. Switching stays on and the waiting register stays as it
 * is: a handler for which that matters loses its atomicity first (see revocation.c).
 */

#include "registers.h"

#define SAVED_GLOBALS FRAME_BYTES
#define SAVED_WORDS (SAVED_GLOBALS + 16)

#define STEP_SHIFT 3

/* One constant serves three registers: each ignores the others' bits, or only skips for them. */
#define RETIRE_AND_HANDLE (RETIRE | HANDLING)

/* Copies %o2 words from this place in the window, and points %o1 at them. */
.macro copy_words place, most
	sethi	%hi(2f), %o4
	sll	%o2, STEP_SHIFT, %o5
	sub	%o4, %o5, %o4
	jmp	%o4 + %lo(2f)
	 add	%sp, SAVED_WORDS, %o1
	.set	.Lword, \most
	.rept	\most
	.set	.Lword, .Lword - 1
	LDIO(WINDOW(\place + .Lword), %o5)
	st	%o5, [%o1 + 4 * .Lword]
	.endr
2:
.endm

/* A negative operand flips the upper bits of the PSR too. Of those, only HS matters. */
#define HANDLER_PSR ((AW_PSR_ET | ATOMIC_LEVEL) - 4096)

/* Compiled code changes no global but these four. */
.macro become_handler
	STIO(%l7, AW_REG_ENABLE_ATOMICITY)
	mov	%g1, %l4
	std	%g2, [%sp + SAVED_GLOBALS]
	st	%g4, [%sp + SAVED_GLOBALS + 8]
	wr	%l0, HANDLER_PSR, %psr
.endm

/* The interrupted PIL is 0. A handler's first words never wait for software, so traps may be off. */
function __aw_message_interrupt
	.global	__aw_direct_delivery
__aw_direct_delivery:
	rd	%wim, %l3
	rd	AW_CCC, %l6
	srl	%l3, %l0, %l4
	btst	1, %l4
	bne	.Lspill
	 rd	%y, %l5
.Lhas_window:
	LDIO(WINDOW(HANDLER), %o3)
	LDIO(WINDOW(HEADER), %o0)
	/* handlers/stacks.c replaces this, if handlers have a stack of their own. */
	.global	__aw_direct_frame
__aw_direct_frame:
	sub	%fp, HANDLER_FRAME_BYTES, %sp
	andcc	%o3, MAY_HAVE_MORE, %o2
	bne	.Lhas_words
	 mov	RETIRE_AND_HANDLE, %l7
	STIO(%l7, AW_REG_DISPOSE)
.Lretired:
	become_handler
.Lcall:
	srl	%o0, AW_HEADER_SOURCE_SHIFT, %o0
	.global	__aw_direct_call
__aw_direct_call:
	call	%o3
	 and	%o0, AW_HEADER_SOURCE_MASK, %o0

	/* After a revocation this traps, and returns when the backlog has been handled. */
	STIO(%l7, AW_REG_DISABLE_ATOMICITY)
	wr	%l0, %psr
	rd	%wim, %o0
	wr	%l5, %y
	cmp	%o0, %l3
	bne	.Lmay_have_spilled
	 wr	%l6, AW_CCC
.Lreturn:
	mov	%l4, %g1
	ldd	[%sp + SAVED_GLOBALS], %g2
	ld	[%sp + SAVED_GLOBALS + 8], %g4
	wr	%l0, %psr
	jmp	%l1
	 rett	%l2

.Lspill:
	spill_oldest_window
	ba	.Lhas_window
	 rd	%wim, %l3

.Lmay_have_spilled:
	mov	%o0, %g1
	keep_interrupted_window
	ba,a	.Lreturn

.Lhas_words:
	srl	%o0, AW_HEADER_MAJOR_SHIFT, %o2
	sub	%o2, AW_MAJOR_USER, %o2
	cmp	%o2, MOST_WORDS
	bgu	.Lhas_block
	 andn	%o3, MAY_HAVE_MORE, %o3
	copy_words WORDS, MOST_WORDS
	ba	.Lretired
	 STIO(%l7, AW_REG_DISPOSE)

/* The ipicst skips all but the block, so it also tells how many words there are. */
.Lhas_block:
	cmp	%o2, BLOCK_KIND
	bne	__aw_unhandled_trap
	 LDIO(WINDOW(BLOCK_IPICST), %o7)
	LDIO(WINDOW(BLOCK_ADDRESS), %l4)
	srl	%o7, AW_DISPOSE_SKIP_SHIFT, %o2
	and	%o2, AW_WINDOW_WORDS - 1, %o2
	sub	%o2, BLOCK_WORDS, %o2
	copy_words BLOCK_WORDS, MOST_BLOCK_WORDS
	sta	%o7, [%l4] AW_ASI_SCATTER
	become_handler
	ba	.Lcall
	 LDIO(AW_REG_UNSTORED_WORDS, %g0)
end __aw_message_interrupt

/* Every other interrupt and trap of the message unit runs masked, in C. */
function __aw_revocation_interrupt
	.global	__aw_revocation_trap
__aw_revocation_trap:
	rd	AW_XCTL, %l7
	andn	%l7, XCTL_SWITCHING, %l3
	wr	%l3, AW_XCTL
	set	__aw_serve_revocation, %l3
	ba	__aw_call_handler
	 or	%l0, (AW_INTERRUPT_DIRECTORY - 1) << PSR_PIL_SHIFT, %l4
end __aw_revocation_interrupt
