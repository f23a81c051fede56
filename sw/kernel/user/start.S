/* A user program's start, in place of the runtime's trap table and reset code. */

#include "assembly.h"
#include "kernel-layout.h"

	.section .trap_table, "ax", @progbits
	.global	__aw_entry
__aw_entry:
	set	__aw_main_thread, %g7
	set	PRIVATE_END - FRAME_BYTES, %sp
	set	__aw_heap_start + STACK_GUARD_BYTES, %o0
	call	__aw_set_stack_limit
	 nop
	call	__aw_start
	 clr	%fp

function __aw_set_stack_limit
	mov	CALL_LIMIT_STACK, %g1
	ta	SYSTEM_CALL
	retl
	 nop
end __aw_set_stack_limit

	.section .main_thread, "aw", @progbits
	.align	4
	.global	__aw_main_thread
__aw_main_thread:
	.skip	THREAD_BYTES
