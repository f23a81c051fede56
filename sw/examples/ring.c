/*
 * Threads pass tokens round a ring of one-word channels, with aw_put and aw_take. Neighbours in the
 * ring are on different nodes. There is a token for every third thread, so all the threads have to
 * be alive at once, and most are waiting at any time.
 *
 * Change the problem with, for example, --cflags="-DTHREADS=8 -DWORK=500".
 */

#include <alewife.h>
#include <stdio.h>

#ifndef THREADS
#define THREADS 3 /* on each node, main included */
#endif
#ifndef STEPS
#define STEPS 30 /* tokens that each thread passes on */
#endif
#ifndef WORK
#define WORK 40 /* the mean turns of a loop for each token */
#endif

/* The word that each thread takes from, in its own node's memory. */
AW_SHARED static volatile uint32_t *channels[THREADS * AW_MAX_NODES];

static int stations(void) { return THREADS * aw_nodes(); }

static void station(void *argument) {
  int place = (intptr_t)argument;
  volatile uint32_t *in = channels[place], *out = channels[(place + 1) % stations()];
  uint32_t random = place;
  for (int step = 0; step < STEPS; step++) {
    uint32_t token = aw_take(in);
    random = random * 1664525 + 1013904223;
    for (int turns = (random >> 16) * 2 * WORK >> 16; turns > 0; turns--) __asm__ volatile("");
    aw_put(out, token + 1);
  }
}

int main(void) {
  int node = aw_node(), nodes = aw_nodes();
  for (int place = node; place < stations(); place += nodes) {
    channels[place] = aw_shared_alloc(sizeof(uint32_t));
    if (place % 3 != 0) aw_set_empty(channels[place]);
  }
  aw_barrier();

  uint32_t start = aw_cycles();
  aw_thread_t threads[THREADS];
  for (int i = 1; i < THREADS; i++) {
    threads[i] = aw_spawn(node, station, (void *)(i * nodes + node));
  }
  station((void *)node);
  for (int i = 1; i < THREADS; i++) aw_join(threads[i]);
  aw_barrier();
  uint32_t cycles = aw_cycles() - start;
  if (node != 0) return 0;

  uint32_t passes = 0;
  for (int place = 0; place < stations(); place++) {
    if (aw_is_full(channels[place])) passes += aw_take(channels[place]);
  }
  printf("Ring: %d threads made %u passes on %d node%s in %u cycles\n", stations(),
         (unsigned)passes, nodes, nodes == 1 ? "" : "s", (unsigned)cycles);
  int wrong = passes != (uint32_t)stations() * STEPS;
  puts(wrong ? "FAIL" : "PASS");
  return wrong;
}
