/* ldio and stio, which the assembler does not know. Their address is %g0 plus a constant. */

#ifndef _MESSAGES_REGISTERS_H
#define _MESSAGES_REGISTERS_H

#include "assembly.h"
#include "format.h"

#define RD_SHIFT 25
#define RS1_SHIFT 14
#define IMMEDIATE (1 << 13)

.macro io_access opcode, register, offset
	.set	.Lnumber, 0
	.irp	name, g0,g1,g2,g3,g4,g5,g6,g7, o0,o1,o2,o3,o4,o5,sp,o7, l0,l1,l2,l3,l4,l5,l6,l7
	.ifc	\register, %\name
	.word	\opcode | (.Lnumber << RD_SHIFT) | IMMEDIATE | (\offset)
	.endif
	.set	.Lnumber, .Lnumber + 1
	.endr
.endm

#define LDIO(offset, register) io_access AW_OPCODE_LDIO, register, (offset)
#define STIO(register, offset) io_access AW_OPCODE_STIO, register, (offset)

#define WINDOW(index) (AW_REG_WINDOW + 4 * (index))
#define DESCRIPTOR(index) (AW_REG_DESCRIPTOR + 4 * (index))

#endif
