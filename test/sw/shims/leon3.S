/*
 * Stands in for one node's registers on QEMU's leon3_generic board. Everything goes to the UART,
 * where a report to the host appears as a line with the register's offset and value.
 * Trap code calls these with no free window, so they use only the outs.
 */

#include <alewife/machine.h>

#define MEMORY_END (0x40000000 + 64 * 1024)
#define UART 0x80000100

	.text
	.global	__aw_io_read, __aw_io_write, __aw_io_write_byte

__aw_io_read:
	cmp	%o0, AW_REG_PRIVATE_BYTES
	bne	done
	 clr	%o0
	retl
	 sethi	%hi(MEMORY_END), %o0

__aw_io_write_byte:
	set	UART, %o2
	retl
	 st	%o1, [%o2]

.macro put_hex value, digits
	sll	\value, 32 - 4 * \digits, %o4
	.rept	\digits
	srl	%o4, 28, %o3
	ldub	[%o5 + %o3], %o3
	st	%o3, [%o2]
	sll	%o4, 4, %o4
	.endr
.endm

.macro put code
	mov	\code, %o3
	st	%o3, [%o2]
.endm

__aw_io_write:
	set	UART, %o2
	cmp	%o0, AW_REG_TRAP_TYPE
	bgu	done
	 cmp	%o0, AW_REG_STDERR
	bgu	report
	 nop
	.irp	shift, 24, 16, 8, 0
	srl	%o1, \shift, %o3
	st	%o3, [%o2]
	.endr
done:	retl
	 nop

report:	set	digits, %o5
	put_hex	%o0, 3
	put	'='
	put_hex	%o1, 8
	put	'\n'
	cmp	%o0, AW_REG_TRAP_PC
	be	done
	 nop
	/* This trap, taken with traps disabled, turns the board off. */
	wr	%g0, AW_PSR_S, %psr
	ta	0

digits:	.ascii	"0123456789abcdef"
