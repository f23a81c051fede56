/* Refills the TLB from the page table. Whatever the table lacks is left to C. */

#include "assembly.h"
#include "kernel-layout.h"

/* The TLB records nothing of a fetch. If it has the page, the fault was not a miss. */
function refill_for_fetch
	lda	[%l1] AW_ASI_TLB_PROBE, %l3
	btst	1 << AW_TLB_ELEMENT_HIT_SHIFT, %l3
	bne	enter_kernel
	 mov	%l1, %l4
	ba	.Lrefill
	 srl	%l4, PAGE_SHIFT, %l5
end refill_for_fetch

function refill_for_data
	lda	[%g0] AW_ASI_TLB_CONTROL, %l4
	srl	%l4, PAGE_SHIFT, %l5
.Lrefill:
	sethi	%hi(address_space), %l3
	cmp	%l5, PRIVATE_PAGES
	blu	1f
	 ldd	[%l3 + %lo(address_space)], %l6

	/* A private address beyond the table looks like a home beyond the last. */
	btst	(AW_SLICE_BYTES >> PAGE_SHIFT) - SLICE_PAGES, %l5
	bne	enter_kernel
	 srl	%l4, AW_HOME_SHIFT, %l3
	xor	%l3, AW_SHARED_BASE >> AW_HOME_SHIFT, %l3
	cmp	%l3, %l7
	bgeu	enter_kernel
	 sll	%l3, SLICE_PAGE_BITS, %l3
	and	%l5, SLICE_PAGES - 1, %l5
	add	%l3, PRIVATE_PAGES, %l3
	add	%l5, %l3, %l5

1:	sll	%l5, 2, %l5
	ld	[%l6 + %l5], %l5
	andn	%l4, AW_PAGE_BYTES - 1, %l3
	tst	%l5
	be	enter_kernel
	 wr	%l0, %psr
	sta	%l5, [%l3] AW_ASI_TLB_RANDOM
	jmp	%l1
	 rett	%l2
end refill_for_data
