/* Sorting and searching. Heapsort needs no memory and no recursion, and has no slow case. */

#include <stdlib.h>

#include "runtime.h"

typedef int (*comparison)(const void *, const void *);

static void swap(char *a, char *b, size_t size) {
  if (((uintptr_t)a | (uintptr_t)b | size) % sizeof(uint32_t) == 0) {
    for (size_t i = 0; i < size; i += sizeof(uint32_t)) {
      uint32_t word = *(uint32_t *)(a + i);
      *(uint32_t *)(a + i) = *(uint32_t *)(b + i);
      *(uint32_t *)(b + i) = word;
    }
    return;
  }
  for (size_t i = 0; i < size; i++) {
    char byte = a[i];
    a[i] = b[i];
    b[i] = byte;
  }
}

/* The parent and the end are byte offsets into the heap. */
static void sift_down(char *heap, size_t parent, size_t end, size_t size, comparison compare) {
  for (size_t child; (child = 2 * parent + size) < end; parent = child) {
    if (child + size < end && compare(heap + child, heap + child + size) < 0) child += size;
    if (compare(heap + parent, heap + child) >= 0) return;
    swap(heap + parent, heap + child, size);
  }
}

WEAK void qsort(void *items, size_t count, size_t size, comparison compare) {
  char *heap = items;
  size_t end = count * size;
  for (size_t parent = count / 2 * size; parent > 0; parent -= size) {
    sift_down(heap, parent - size, end, size, compare);
  }
  while (end > size) {
    end -= size;
    swap(heap, heap + end, size);
    sift_down(heap, 0, end, size, compare);
  }
}

WEAK void *bsearch(const void *key, const void *items, size_t count, size_t size,
                   comparison compare) {
  for (size_t low = 0, high = count; low < high;) {
    size_t middle = low + (high - low) / 2;
    char *item = (char *)items + middle * size;
    int order = compare(key, item);
    if (order == 0) return item;
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  return NULL;
}
