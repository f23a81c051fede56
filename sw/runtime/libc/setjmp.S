/* Non-local jumps. The jump goes by a window underflow, which reloads the caller of setjmp. */

#include "assembly.h"

function setjmp, weak
	st	%sp, [%o0]
	st	%o7, [%o0 + 4]
	retl
	 clr	%o0
end setjmp

function longjmp, weak
	save	%sp, -FRAME_BYTES, %sp
	ta	FLUSH_WINDOWS
	ld	[%i0 + 4], %i7
	ld	[%i0], %fp
	tst	%i1
	be,a	1f
	 mov	1, %i1
1:	ret
	 restore %i1, 0, %o0
end longjmp
