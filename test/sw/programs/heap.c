/* Random use of the heap. No block may be disturbed, and in the end all the space must return. */

#include <alewife.h>
#include <assert.h>
#include <errno.h>
#include <stdlib.h>

#include "random.h"

#define SLOTS 100

const aw_options_t aw_options = {.malloc_may_fail = 1};

static size_t largest_block(void) {
  size_t size = 1 << 20;
  void *block;
  while (!(block = malloc(size))) size -= 8;
  free(block);
  return size;
}

static void expect_filled(const unsigned char *block, size_t size, int value) {
  for (size_t i = 0; i < size; i++) assert(block[i] == value);
}

int main(void) {
  static unsigned char *blocks[SLOTS];
  static size_t sizes[SLOTS];
  size_t at_first = largest_block();
  assert(errno == ENOMEM && at_first > 200 * 1024);

  for (int round = 0; round < ROUNDS; round++) {
    unsigned slot = below(SLOTS), kind = below(4);
    size_t size = below(below(8) ? 100 : 3000), alignment = kind == 3 ? 1 << below(9) : 8;
    expect_filled(blocks[slot], sizes[slot], slot);
    if (kind == 0) {
      blocks[slot] = realloc(blocks[slot], size);
      expect_filled(blocks[slot], size < sizes[slot] ? size : sizes[slot], slot);
    } else {
      free(blocks[slot]);
      blocks[slot] = kind == 1   ? malloc(size)
                     : kind == 2 ? calloc(size, 1)
                                 : aligned_alloc(alignment, size);
      if (kind == 2) expect_filled(blocks[slot], size, 0);
    }
    assert(blocks[slot] && (uintptr_t)blocks[slot] % alignment == 0);
    memset(blocks[slot], slot, sizes[slot] = size);
  }
  for (int slot = 0; slot < SLOTS; slot++) free(blocks[slot]);
  assert(largest_block() == at_first);

  volatile size_t huge = SIZE_MAX;
  assert(!malloc(huge) && !calloc(huge / 2 + 2, 2) && !aligned_alloc(64, huge));
  puts("ok");
}
