/* Enters a program's own directory handler, which is ordinary C and so needs traps enabled. */

#include "assembly.h"

/* PIL cannot mask this interrupt's level, so the CMMU holds it back meanwhile. */
function __aw_enter_watcher
	mov	AW_REG_DIRECTORY_MASK, %l3
	mov	1, %l4
	sta	%l4, [%l3] AW_ASI_IO
	rd	AW_XCTL, %l7
	andn	%l7, XCTL_SWITCHING, %l3
	wr	%l3, AW_XCTL
	set	watcher_frame, %l3
	ba	__aw_call_handler
	 or	%l0, AW_PSR_PIL, %l4
end __aw_enter_watcher

/* Unmasks only once traps are off again, so that a stream of requests cannot nest handlers. */
function watcher_frame, local
	save	%sp, -FRAME_BYTES, %sp
	call	__aw_call_watcher
	 nop
	restore
	rd	%psr, %o0
	andn	%o0, AW_PSR_ET, %o0
	wr	%o0, %psr
	mov	AW_REG_DIRECTORY_MASK, %o0
	retl
	 sta	%g0, [%o0] AW_ASI_IO
end watcher_frame
