/*
 * The private heap: first fit from a free list kept in address order, so that neighbours merge.
 * The heap grows towards main's stack, and gives space back to it when its last block is freed.
 */

#include <alewife.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "handlers/hooks.h"
#include "runtime.h"
#include "stack.h"

/* Stands before every block. Sizes include it, and are multiples of it. */
struct block {
  _Alignas(max_align_t) size_t size;
  /* In a block that is in use, this is its seal. */
  struct block *next_free;
};

#define HEADER sizeof(struct block)

/* It is odd, so no seal is the address of a block. */
#define SEAL_PATTERN 0xa110c8ed

static struct block *free_list;
static char *heap_end = __aw_heap_start, *highest_end;

/* Null unless the program has threads. */
WEAK char *__aw_main_stack_pointer(void);
WEAK void __aw_reload_main_limit(void);

static char *end_of(struct block *block) { return (char *)block + block->size; }

static struct block *seal_of(const struct block *block) {
  return (struct block *)((uintptr_t)block ^ SEAL_PATTERN);
}

static void *sealed(struct block *block) {
  block->next_free = seal_of(block);
  return block + 1;
}

static void move_heap_end(char *end) {
  heap_end = end;
  if (end > highest_end) highest_end = end;
  __aw_main_thread.stack_limit = end + STACK_GUARD_BYTES;
  if (current_thread() == &__aw_main_thread) __aw_set_stack_limit(end + STACK_GUARD_BYTES);
  else __aw_reload_main_limit();
}

static char *main_stack_pointer(void) {
  if (current_thread() != &__aw_main_thread) return __aw_main_stack_pointer();
  return __aw_stack_calls ? __aw_stack_calls->thread_stack_pointer() : stack_pointer();
}

static size_t room_to_grow(void) {
  char *stack = main_stack_pointer();
  intptr_t gap = stack - heap_end - STACK_GUARD_BYTES - MINIMUM_STACK_BYTES;
  return gap > 0 ? gap : 0;
}

/* A request that no private memory could meet gets a size that fails without wrapping round. */
static size_t block_size(size_t bytes) {
  return bytes < AW_SHARED_BASE ? round_up(bytes, HEADER) + HEADER : AW_SHARED_BASE;
}

static void release(struct block *block) {
  struct block **link = &free_list;
  block->next_free = NULL;
  while (*link && end_of(*link) < (char *)block) link = &(*link)->next_free;

  struct block *next = *link;
  if (next && end_of(next) == (char *)block) {
    next->size += block->size;
    block = next;
    next = next->next_free;
  }
  if (next && end_of(block) == (char *)next) {
    block->size += next->size;
    next = next->next_free;
  }
  block->next_free = next;
  *link = block;
  if (end_of(block) == heap_end) {
    *link = NULL;
    move_heap_end((char *)block);
  }
}

/* Cuts a block in two at this offset, and returns the second part. */
static struct block *split(struct block *block, size_t offset) {
  struct block *rest = (struct block *)((char *)block + offset);
  *rest = (struct block){block->size - offset, block->next_free};
  *block = (struct block){offset, rest};
  return rest;
}

static void *allocate(size_t bytes) {
  size_t size = block_size(bytes);
  for (struct block **link = &free_list; *link; link = &(*link)->next_free) {
    struct block *block = *link;
    if (block->size < size) continue;
    if (block->size > size) split(block, size);
    *link = block->next_free;
    return sealed(block);
  }
  if (size > room_to_grow()) return NULL;
  struct block *block = (struct block *)heap_end;
  block->size = size;
  move_heap_end(end_of(block));
  return sealed(block);
}

static void *allocate_aligned(size_t alignment, size_t bytes) {
  char *memory = allocate(bytes > SIZE_MAX - alignment ? SIZE_MAX : bytes + alignment);
  size_t skipped = -(uintptr_t)memory & (alignment - 1);
  if (skipped == 0) return memory;
  struct block *block = (struct block *)memory - 1;
  struct block *aligned = split(block, skipped);
  release(block);
  return sealed(aligned);
}

static void *resize(struct block *block, size_t bytes) {
  void *memory = block + 1;
  size_t size = block_size(bytes);

  if (size <= block->size) {
    if (size < block->size) release(split(block, size));
    return sealed(block);
  }
  if (end_of(block) == heap_end && size - block->size <= room_to_grow()) {
    block->size = size;
    move_heap_end(end_of(block));
    return memory;
  }
  void *moved = allocate(bytes);
  if (moved) {
    memcpy(moved, memory, block->size - HEADER);
    release(block);
  }
  return moved;
}

/* Few programs test for null, and the cause is clearer here than where they would use it. */
static void *granted(void *memory, size_t bytes) {
  if (memory) return memory;
  if (!aw_options.malloc_may_fail) {
    __aw_fatal("out of heap memory: no room for %u bytes: raise memory.privateKiB", bytes);
  }
  errno = ENOMEM;
  return NULL;
}

void *__aw_private_alloc(size_t alignment, size_t bytes) {
  uint32_t outside = begin_exclusive();
  void *memory = alignment > HEADER ? allocate_aligned(alignment, bytes) : allocate(bytes);
  end_exclusive(outside);
  return memory;
}

void __aw_private_free(void *memory) {
  uint32_t outside = begin_exclusive();
  release((struct block *)memory - 1);
  end_exclusive(outside);
}

WEAK void *malloc(size_t bytes) { return granted(__aw_private_alloc(HEADER, bytes), bytes); }

/* Must be called while exclusive, or two threads could both free one block. */
static struct block *block_in_use(const char *call, void *memory) {
  struct block *block = (struct block *)memory - 1;
  if ((char *)block < __aw_heap_start || (char *)block >= highest_end) {
    __aw_fatal("%s was given 0x%x, which is not in this node's heap", call, (unsigned)memory);
  }
  if ((uintptr_t)block % HEADER != 0 || (char *)block >= heap_end ||
      block->next_free != seal_of(block) || block->size > (size_t)(heap_end - (char *)block)) {
    __aw_fatal("%s was given 0x%x, which is no block in use: a double free, a wild pointer, or a "
               "store past the end of the block before",
               call, (unsigned)memory);
  }
  return block;
}

WEAK void free(void *memory) {
  if (!memory) return;
  uint32_t outside = begin_exclusive();
  release(block_in_use("free", memory));
  end_exclusive(outside);
}

WEAK void *calloc(size_t count, size_t size) {
  size_t bytes;
  if (__builtin_mul_overflow(count, size, &bytes)) bytes = SIZE_MAX;
  void *memory = malloc(bytes);
  return memory ? memset(memory, 0, bytes) : NULL;
}

WEAK void *realloc(void *memory, size_t bytes) {
  if (!memory) return malloc(bytes);
  uint32_t outside = begin_exclusive();
  void *resized = resize(block_in_use("realloc", memory), bytes);
  end_exclusive(outside);
  return granted(resized, bytes);
}

WEAK void *aligned_alloc(size_t alignment, size_t bytes) {
  if (alignment == 0 || (alignment & (alignment - 1)) != 0) {
    errno = EINVAL;
    return NULL;
  }
  return granted(__aw_private_alloc(alignment, bytes), bytes);
}
