/* How the runtime divides memory. C, assembly and the linker script all read this. */

#ifndef _LAYOUT_H
#define _LAYOUT_H

#include <alewife/machine.h>

/* The start of every shared slice belongs to the runtime: see parallel/slice.h. */
#define SLICE_HEADER_BYTES (6 * AW_LINE_BYTES)

/* The least that the linker and malloc leave for the stack. It is enough for printf. */
#define MINIMUM_STACK_BYTES 4096

/*
 * Room below a stack's limit for trap frames, which are made while traps are disabled and so are
 * not checked. At most five can pile up before an instruction of C code meets the limit.
 */
#define STACK_GUARD_BYTES 768

/* %g7 points to the running thread's record, which has its thread-local variables just below. */
#define THREAD_STACK_LIMIT 0
#define THREAD_SAVED_SP 4
#define THREAD_SAVED_PSR 8
#define THREAD_BYTES 32

/* The ABI's smallest frame: a window's 16 registers, a structure address and six arguments. */
#define FRAME_BYTES 96

/* What a message's handler is called from: that frame, four globals and the message's words. */
#define HANDLER_FRAME_BYTES (FRAME_BYTES + 16 + 48)

#define TRAP_TYPES 256
#define TRAP_ENTRY_BYTES 16

/* Software traps. The first is the ABI's, and writes every window to the stack. */
#define FLUSH_WINDOWS 3
#define NEXT_CONTEXT 9
/* It does nothing. Code from the compiler driver of release 0.1.0 has it after large frames. */
#define CHECK_STACK 10

#define PSR_PIL_SHIFT 8

/* The PIL of handlers and atomic sections. It keeps the scheduler from running another thread. */
#define ATOMIC_LEVEL (AW_INTERRUPT_USER_MESSAGE << PSR_PIL_SHIFT)

/* With these bits of XCTL clear, the running context stays until it chooses to leave. */
#define XCTL_SWITCHING (AW_XCTL_HARDWARE_SWITCH | AW_XCTL_TRAP_SWITCH)

#endif
