/* Multiplication and division for code compiled with -mcpu=v7, which calls for them. */

#include "assembly.h"

.macro multiply name, instruction
function \name, weak
	\instruction %o0, %o1, %o0
	retl
	 rd	%y, %o1
end \name
.endm

.macro divide name, instruction, signed, remainder
function \name, weak
	.if	\signed
	sra	%o0, 31, %o2
	wr	%o2, %y
	.else
	wr	%g0, %y
	.endif
	.if	\remainder
	\instruction %o0, %o1, %o2
	umul	%o2, %o1, %o2
	retl
	 sub	%o0, %o2, %o0
	.else
	retl
	 \instruction %o0, %o1, %o0
	.endif
end \name
.endm

multiply .mul, smul
multiply .umul, umul
divide .div, sdiv, signed=1, remainder=0
divide .udiv, udiv, signed=0, remainder=0
divide .rem, sdiv, signed=1, remainder=1
divide .urem, udiv, signed=0, remainder=1
