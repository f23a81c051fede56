/* A process's address space and saved state, for C and assembly. The loader defines each __AW_. */

#ifndef _KERNEL_LAYOUT_H
#define _KERNEL_LAYOUT_H

#include <alewife/machine.h>

#define PAGE_SHIFT AW_TLB_ELEMENT_PAGE_SHIFT

/* Private pages run from the end of the kernel's MiB to the top of the stack. */
#define PRIVATE_END 0x400000
#define PRIVATE_PAGES (PRIVATE_END >> PAGE_SHIFT)

/* Shared pages have the addresses that they would have on the bare machine, but fewer of them. */
#define SLICE_PAGE_BITS __AW_SLICE_PAGE_BITS
#define SLICE_PAGES (1 << SLICE_PAGE_BITS)

/* A page table has the private pages, then each home's. An entry is a TLB element, or zero. */
#define USER_PAGE (AW_PROTECTION_DMA | AW_PROTECTION_RIGHTS)

#define CONTEXT_PSR 0
#define CONTEXT_WIM 4
#define CONTEXT_PC 8
#define CONTEXT_Y 16
#define CONTEXT_GLOBALS 24
#define CONTEXT_OUTS 56
#define CONTEXT_NEIGHBOUR 88
#define CONTEXT_WINDOWS 120
#define WINDOW_BYTES 64

/* A system call is this software trap, with its number in %g1 and its argument in %o0. */
#define SYSTEM_CALL 16
#define CALL_PUT 0
#define CALL_RETURN 1
#define CALL_EXIT 2
#define CALL_DISCARD 3
#define CALL_LIMIT_STACK 4

#endif
