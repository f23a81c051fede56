/*
 * The null guard keeps loads and stores from the trap table at address 0. So a program that names
 * this symbol gets a second table to patch, which passes every trap on to the first.
 */

#include "assembly.h"

	.section .patchable_table, "ax", @progbits
	.align	TRAP_TYPES * TRAP_ENTRY_BYTES
	.global	__aw_trap_table
	.type	__aw_trap_table, #function
__aw_trap_table:
	/* Reset does not come here, so this is a stray call. */
	mov	%o7, %o0
	ba	__aw_report_trap
	 mov	AW_TRAP_INSTRUCTION_ACCESS, %o1
	.org	__aw_trap_table + TRAP_ENTRY_BYTES
	.rept	TRAP_TYPES - 1
1:	ba,a	__aw_entry + (1b - __aw_trap_table)
	.org	1b + TRAP_ENTRY_BYTES
	.endr
end __aw_trap_table
