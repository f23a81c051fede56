/* How the runtime divides memory. C, assembly and the linker script all read this. */

#ifndef _LAYOUT_H
#define _LAYOUT_H

#include <alewife/machine.h>

/* The start of every shared slice belongs to the runtime: see parallel/slice.h. */
#define SLICE_HEADER_BYTES (3 * AW_LINE_BYTES)

/* The least that the linker and malloc leave for the stack. It is enough for printf. */
#define MINIMUM_STACK_BYTES 4096

/* A stack that comes this close to the heap has overflowed. */
#define STACK_GUARD_BYTES 256

#endif
