/* Takes the full/empty traps of a program's own accesses. aw_load and aw_store link this. */

#include "assembly.h"

	.global	aw_peek		/* Links __aw_full_empty_trap, which comes here. */

function __aw_program_access_trap
	.global	__aw_flavours
__aw_flavours:
	rd	AW_XCTL, %l7
	set	__aw_wait_for_access, %l3
	ba	__aw_call_handler
	 mov	%l0, %l4
end __aw_program_access_trap
