/* A few instructions whose trace is known. */

	.global	main
	.type	main, #function
main:	mov	6, %o0
	mov	7, %o1
	std	%o0, [%sp + 72]
	ldd	[%sp + 72], %o2
	ba,a	1f
	 unimp
1:	smul	%o2, %o3, %o2
	rd	%psr, %o4
	wr	%o4, 0x20, %psr
	wr	1, %asr25
	mov	5, %l4
	wr	0, %asr25
	wr	%o4, %psr
	retl
	 clr	%o0
	.size	main, . - main
