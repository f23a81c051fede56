/* Traps while traps are disabled. */

	.global	main
	.type	main, #function
main:	mov	0x123, %o3
	mov	0x456, %i5
	wr	0x789, %y
	rd	%psr, %g1
	wr	%g1, 0x20, %psr
	ld	[%o3], %o3
	.size	main, . - main
