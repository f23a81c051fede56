/*
 * The runtime's messages, for C and assembly. Each is a header, a handler's address and the
 * handler's words, whose count is the header's major opcode less AW_MAJOR_USER.
 *
 * A message with a block has BLOCK_KIND there instead. Its destination and its ipicst come before
 * the words, and the block after them.
 */

#ifndef _MESSAGES_FORMAT_H
#define _MESSAGES_FORMAT_H

#include "layout.h"

#define BLOCK_KIND 15

/* Places in a message. */
#define HEADER 0
#define HANDLER 1
#define WORDS 2
#define BLOCK_ADDRESS 2
#define BLOCK_IPICST 3
#define BLOCK_WORDS 4

/* Added to the handler's address unless the message is known to end there: one test finds those. */
#define MAY_HAVE_MORE 1

#define MOST_WORDS 12
#define MOST_BLOCK_WORDS 8

#define RETIRE (1 << AW_DISPOSE_RETIRE_SHIFT)

/* The atomicity bits of a handler. An atomic section has only the first. */
#define HANDLING (AW_ATOMICITY_ASSERTED | AW_ATOMICITY_TIMER_FORCE)

#endif
