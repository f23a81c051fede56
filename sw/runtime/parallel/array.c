#include <alewife.h>
#include <alewife/array.h>

#include "runtime.h"

AW_SHARED static char *volatile *volatile notice_board;

static size_t divide_up(size_t value, size_t by) { return value / by + (value % by != 0); }

aw_array_t aw_array_alloc(size_t elements, size_t bytes, size_t block) {
  size_t nodes = aw_nodes(), own_bytes;
  if (block == 0) __aw_fatal("aw_array_alloc: a block must have at least one element");
  if (block > elements) block = elements ?: 1;
  size_t own_elements = divide_up(divide_up(elements, block), nodes) * block;
  if (__builtin_mul_overflow(own_elements, bytes, &own_bytes)) own_bytes = SIZE_MAX;

  char **parts = __aw_private_alloc(sizeof *parts, nodes * sizeof *parts);
  if (!parts) __aw_fatal("aw_array_alloc: out of private memory: raise memory.privateKiB");
  if (aw_node() == 0 && !notice_board) notice_board = aw_shared_alloc(nodes * sizeof *parts);
  aw_barrier();
  notice_board[aw_node()] = aw_shared_alloc(own_bytes);
  aw_barrier();
  for (size_t node = 0; node < nodes; node++) parts[node] = notice_board[node];
  return (aw_array_t){parts, bytes, block, nodes};
}

void *aw_array_at(const aw_array_t *array, size_t index) {
  size_t block = index / array->__block, round = block / array->__nodes;
  size_t own = round * array->__block + index - block * array->__block;
  return array->__parts[block - round * array->__nodes] + own * array->__bytes;
}
