/* What the numerical examples share: arrays spread over the nodes, a stopwatch and a verdict. */

#ifndef KERNEL_H
#define KERNEL_H

#include <alewife.h>
#include <stdio.h>

/* -DCHECK=0 leaves out a sequential solution, which takes most of a large machine's time. */
#ifndef CHECK
#define CHECK 1
#endif

/* Scrambles a number, so that any node can make any part of a random input. */
static inline uint32_t scramble(uint32_t x) {
  x = (x + 1) * 0x9e3779b1u;
  x = (x ^ x >> 15) * 0x85ebca6bu;
  return x ^ x >> 13;
}

/* An array in equal parts, one in each node's slice. This node has items `first` to `end` - 1. */
struct spread {
  uint32_t first, end, reciprocal;
  /* Where item 0 would be, by each node's part. */
  uintptr_t origins[AW_MAX_NODES];
};

/* Every node must call it. The items start as zeros. */
static inline void spread(struct spread *array, uint32_t items, size_t item_bytes) {
  AW_SHARED static uintptr_t origins[AW_MAX_NODES];
  const uint32_t node = aw_node(), nodes = aw_nodes(), each = (items + nodes - 1) / nodes;
  array->first = node * each < items ? node * each : items;
  array->end = array->first + each < items ? array->first + each : items;
  array->reciprocal = (0x7fffffffu + each) / each;
  origins[node] = (uintptr_t)aw_shared_alloc(each * item_bytes) - array->first * item_bytes;
  aw_barrier();
  for (uint32_t i = 0; i < nodes; i++) array->origins[i] = origins[i];
  aw_barrier();
}

/* Division is slow. This is exact while the array's length times a part's is below 2^31. */
static inline uint32_t owner(const struct spread *array, uint32_t i) {
  return (uint64_t)(2 * i) * array->reciprocal >> 32;
}

#define ITEM(type, array, i) ((type *)(array)->origins[owner(array, i)] + (i))

/* Node 0's cycles, and those of them in which it waited for data. */
struct stopwatch {
  uint32_t cycles, stalls;
};

static inline struct stopwatch since(struct stopwatch start) {
  return (struct stopwatch){aw_cycles() - start.cycles,
                            aw_counter(AW_COUNTER_MISS_CYCLES) - start.stalls};
}

static inline struct stopwatch start_together(void) {
  aw_barrier();
  return since((struct stopwatch){0, 0});
}

/* Every node calls it last, with its share of the wrong values and of the checksum. */
static inline int conclude(const char *what, struct stopwatch time, uint32_t wrong, uint32_t sum) {
  AW_SHARED static struct { uint32_t wrong, sum; } shares[AW_MAX_NODES];
  shares[aw_node()].wrong = wrong;
  shares[aw_node()].sum = sum;
  aw_barrier();
  if (aw_node() != 0) return 0;

  for (int node = 1; node < aw_nodes(); node++) {
    wrong += shares[node].wrong;
    sum += shares[node].sum;
  }
  printf("%s on %d node%s in %u cycles, %u of them stalled\n", what, aw_nodes(),
         aw_nodes() == 1 ? "" : "s", (unsigned)time.cycles, (unsigned)time.stalls);
  if (wrong > 0) printf("FAIL: %u values are wrong\n", (unsigned)wrong);
  else printf("%s (checksum %08x)\n", CHECK ? "PASS" : "Not checked", (unsigned)sum);
  return wrong > 0;
}

#endif
