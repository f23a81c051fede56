/*
 * Describing and launching, made atomic by starting again.
 *
 * A description begins with `sta header, [%g0]` and keeps its inputs until the launch. Whatever
 * comes in between either leaves the descriptor alone, or launches, or is a change of thread, which
 * forgets what was described. In the last two cases the header is missing, so the launch traps.
 */

#include "registers.h"

#define HEADER_STORE (0xc0a00000 | AW_ASI_IO << 5)
#define RD_MASK (31 << RD_SHIFT)
#define LONGEST_DESCRIPTION_BYTES (4 * 32)

/* Each word takes two instructions. */
#define STEP_SHIFT 3

	.global	__aw_messages		/* Links the receiving side. */

/* The words must be in private memory, where no load can switch context. */
function aw_send
	.global	__aw_send
__aw_send:
	cmp	%o0, AW_MAX_NODES
	bgeu	.Lunusual
	 cmp	%o3, MOST_WORDS
	bgu	.Lunusual
	 tst	%o2
	bl	.Lunusual
	 rd	AW_SCR0, %g1
	sll	%o3, AW_HEADER_MAJOR_SHIFT, %o4
	or	%g1, %o0, %g1
	or	%g1, %o4, %g1
	sethi	%hi(1f), %o4
	sll	%o3, STEP_SHIFT, %o5
	sub	%o4, %o5, %o4
	add	%o3, WORDS, %o3
	or	%o1, MAY_HAVE_MORE, %o1

	sta	%g1, [%g0] AW_ASI_IO
	jmp	%o4 + %lo(1f)
	 STIO(%o1, DESCRIPTOR(HANDLER))
	.set	.Lword, MOST_WORDS
	.rept	MOST_WORDS
	.set	.Lword, .Lword - 1
	ld	[%o2 + 4 * .Lword], %o5
	STIO(%o5, DESCRIPTOR(WORDS + .Lword))
	.endr
1:	STIO(%o3, AW_REG_LAUNCH)
	retl
	 nop

.Lunusual:
	ba,a	__aw_send_unusual
end aw_send

/* Launches the first %o1 bytes at %o0, then the block at %o2 that %o3 describes. %o4 is ipilaunch. */
function __aw_launch_block
	ld	[%o0], %g1
	sta	%g1, [%g0] AW_ASI_IO
	mov	4, %o5
1:	ld	[%o0 + %o5], %g2
	sta	%g2, [%o5] AW_ASI_IO
	add	%o5, 4, %o5
	cmp	%o5, %o1
	bne	1b
	 nop
	sta	%o3, [%o2] AW_ASI_GATHER
	STIO(%o4, AW_REG_LAUNCH)
	retl
	 nop
end __aw_launch_block

/* Goes back to the store of the header. A launch that had its header was wrong in itself. */
function __aw_bad_launch_trap
	LDIO(AW_REG_DESCRIBED, %l3)
	btst	1 << HEADER, %l3
	bne	.Lwrong
	 mov	%l1, %l2
	set	HEADER_STORE, %l4
	set	RD_MASK, %l5
	sub	%l1, LONGEST_DESCRIPTION_BYTES, %l6
1:	cmp	%l2, %l6
	be	__aw_unhandled_trap
	 sub	%l2, 4, %l2
	ld	[%l2], %l3
	andn	%l3, %l5, %l3
	cmp	%l3, %l4
	bne	1b
	 nop
	wr	%l0, %psr
	jmp	%l2
	 rett	%l2 + 4

.Lwrong:
	set	__aw_report_bad_launch, %l3
	ba	__aw_call_handler
	 or	%l0, (AW_INTERRUPT_DIRECTORY - 1) << PSR_PIL_SHIFT, %l4
end __aw_bad_launch_trap
