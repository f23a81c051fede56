/* What a program has under the multiuser kernel, besides the C library and shared memory. */

#ifndef _ALEWIFE_FUGU_H
#define _ALEWIFE_FUGU_H

#include <stdint.h>

/* Sends words to this program on another node. 16 or more go by DMA, and must lie in one page. */
void fugu_send(int __node, const uint32_t *__words, int __count);

/*
 * Takes the next message, if there is one, and returns its sender; otherwise returns -1. The buffer
 * gets its header and then as many of its words as fit. It must be private, and lie in one page.
 */
int fugu_receive(uint32_t *__buffer, int __words);

/* Replaces the shared page that holds this address with one of zeros, on every node. */
void fugu_discard(volatile void *__shared);

#endif
