/* Non-local jumps. */

#ifndef _SETJMP_H
#define _SETJMP_H

/* The stack pointer and the return address. The other registers come back from the stack. */
typedef unsigned long jmp_buf[2];

int setjmp(jmp_buf) __attribute__((__returns_twice__));
void longjmp(jmp_buf, int) __attribute__((__noreturn__));

#endif
