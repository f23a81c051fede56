/* Arrays whose elements are dealt out to the homes, a block at a time. */

#ifndef _ALEWIFE_ARRAY_H
#define _ALEWIFE_ARRAY_H

#include <stddef.h>

typedef struct {
  char **__parts;
  size_t __bytes, __block, __nodes;
} aw_array_t;

/*
 * Zeroed elements of so many bytes each. Element i is homed on node i / block % aw_nodes(). One
 * thread on every node must make the same call, and each gets its own handle to the one array.
 */
aw_array_t aw_array_alloc(size_t __elements, size_t __bytes, size_t __block);

void *aw_array_at(const aw_array_t *, size_t __index);

#endif
