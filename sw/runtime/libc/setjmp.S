/* Non-local jumps. The jump goes by a window underflow, which reloads the caller of setjmp. */

#include "assembly.h"

function setjmp, weak
	st	%sp, [%o0]
	st	%o7, [%o0 + 4]
	retl
	 clr	%o0
end setjmp

/* Null unless the program has handlers. */
	.weak	__aw_jump_in_handler

function longjmp, weak
	save	%sp, -FRAME_BYTES, %sp
	set	__aw_jump_in_handler, %g1
	tst	%g1
	be	2f
	 mov	%i0, %o0
	call	%g1
	 mov	%i1, %o1
2:	ta	FLUSH_WINDOWS
	ld	[%i0 + 4], %i7
	ld	[%i0], %fp
	tst	%i1
	be,a	1f
	 mov	1, %i1
1:	ret
	 restore %i1, 0, %o0
end longjmp
