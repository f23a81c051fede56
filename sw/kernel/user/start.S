/* A user program's start, in place of the runtime's trap table and reset code. */

#include "assembly.h"
#include "kernel-layout.h"

	.section .trap_table, "ax", @progbits
	.global	__aw_trap_table
__aw_trap_table:
	set	__aw_main_thread, %g7
	set	PRIVATE_END - FRAME_BYTES, %sp
	call	__aw_start
	 clr	%fp

/* Ends the process, through the kernel's report of an unknown trap. */
function __aw_leave_overflowed_stack
	unimp
end __aw_leave_overflowed_stack

	.section .main_thread, "aw", @progbits
	.align	4
	.global	__aw_main_thread
__aw_main_thread:
	.skip	THREAD_BYTES
