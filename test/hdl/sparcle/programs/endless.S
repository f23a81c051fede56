/* What GCC makes of `for (;;);`. The annulled slot lies in the next function. */
	.text
	.global main
	.type main, #function
main:	ba,a main
	.size main, . - main

	.global neighbour
	.type neighbour, #function
neighbour:
	retl
	 nop
	.size neighbour, . - neighbour
