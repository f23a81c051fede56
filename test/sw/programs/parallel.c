/* Barriers, locks, atomics and shared allocation, with all nodes at once. */

#include <alewife.h>
#include <assert.h>
#include <stdatomic.h>
#include <stdio.h>

#ifndef ROUNDS
#define ROUNDS 5
#endif

void __aw_pause(void);

struct triple {
  int a, b, c;
};

AW_SHARED static const int steps[] = {1, 2, 3};
AW_SHARED static int initialised = 7;
AW_SHARED static int *volatile blocks[AW_MAX_NODES];
AW_SHARED static aw_lock_t lock;
AW_SHARED static int guarded;
AW_SHARED static _Atomic uint8_t narrow;
AW_SHARED static _Atomic uint64_t wide = UINT32_MAX;
AW_SHARED static _Atomic struct triple large;

static void count(void) {
  aw_lock(&lock);
  int seen = guarded;
  __aw_pause();
  guarded = seen + 1;
  aw_unlock(&lock);

  narrow++;
  wide += 2;
  struct triple old = large;
  while (!atomic_compare_exchange_weak(&large, &old, ((struct triple){old.a + 1, 0, old.c - 1}))) {
  }
}

int main(void) {
  int node = aw_node(), nodes = aw_nodes();
  assert((uintptr_t)steps >= AW_SHARED_BASE && initialised == 7);

  char *odd = aw_shared_alloc(1);
  int *own = aw_shared_alloc(sizeof(int));
  assert(((uintptr_t)own - AW_SHARED_BASE) >> AW_HOME_SHIFT == (unsigned)node);
  assert((char *)own == odd + AW_LINE_BYTES && (uintptr_t)own % AW_LINE_BYTES == 0 && *own == 0);
  blocks[node] = own;

  for (int round = 1; round <= ROUNDS; round++) {
    *own = round;
    count();
    aw_barrier();
    for (int other = 0; other < nodes; other++) assert(*blocks[other] == round);
    aw_barrier();
  }

  struct triple last = large;
  int total = nodes * ROUNDS;
  assert(guarded == total && narrow == (uint8_t)total && wide == UINT32_MAX + 2ull * total);
  assert(last.a == total && last.c == -total);
  if (node == 0) printf("counted %d\n", guarded);
}
