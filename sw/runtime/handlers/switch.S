/* Moves between stacks. A frame always comes back with the same CWP, which trap frames count on. */

#include "assembly.h"

#define SUSPENDED_FRAME 0
#define SUSPENDED_PSR 4
#define SUSPENDED_LIMIT 8
#define SUSPENDED_PC 12

/* If the handler is set aside, the call returns with %sp at a copy of the base frame. */
function __aw_call_from
	save	%sp, -HANDLER_FRAME_BYTES, %sp
	rd	%psr, %l0
	rd	AW_HLIM, %l1
	tst	%i4
	be	1f
	 mov	%i0, %o0
	wr	%l0, AW_PSR_ET, %psr
	wr	%i5, AW_LIMIT_ENABLED, AW_HLIM
	mov	%i4, %sp
	set	AW_PSR_HS, %l2
	or	%l0, %l2, %l2
	wr	%l2, %psr
1:	mov	%i1, %o1
	.global	__aw_handler_call
__aw_handler_call:
	call	%i3
	 mov	%i2, %o2
	wr	%l0, AW_PSR_ET, %psr
	xor	%sp, %i4, %i0
	sub	%fp, HANDLER_FRAME_BYTES, %sp
	wr	%l1, AW_HLIM
	wr	%l0, %psr
	cmp	%i0, 1
	addx	%g0, 0, %i0
	ret
	 restore
end __aw_call_from

function __aw_switch_stack
	save	%sp, -FRAME_BYTES, %sp
	ta	FLUSH_WINDOWS
	rd	%psr, %g1
	wr	%g1, AW_PSR_ET, %psr
	rd	AW_HLIM, %g2
	set	.Lresumed, %g3
	st	%sp, [%i0 + SUSPENDED_FRAME]
	st	%g1, [%i0 + SUSPENDED_PSR]
	st	%g2, [%i0 + SUSPENDED_LIMIT]
	st	%g3, [%i0 + SUSPENDED_PC]

	mov	%i1, %g4
	ld	[%g4 + SUSPENDED_LIMIT], %g2
	ld	[%g4 + SUSPENDED_PSR], %g1
	wr	%g2, AW_HLIM
	wr	%g1, AW_PSR_ET, %psr
	ld	[%g4 + SUSPENDED_FRAME], %sp
	load_window
	wr	%g0, %wim
	restore
	current_window_bit %g2, %g3
	save
	wr	%g2, %wim
	ld	[%g4 + SUSPENDED_PC], %g2
	jmp	%g2
	 wr	%g1, %psr

.Lresumed:
	ret
	 restore
end __aw_switch_stack

function __aw_return_from
	mov	%o0, %g1
1:	cmp	%sp, %g1
	bne,a	1b
	 restore
	ret
	 restore
end __aw_return_from
