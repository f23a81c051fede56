/* The heap and the console under time slices and a timer handler, and spins that need a slice. */

#include <alewife.h>
#include <assert.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define THREADS 6
#define ROUNDS 6

const aw_options_t aw_options = {.time_slice = 2500};

static _Atomic int started;
static volatile int ticks, stopping;
AW_SHARED static volatile int heard;

static void use_heap(int mark, int size) {
  unsigned char *block = memset(malloc(size), mark, size);
  void *other = malloc(3 * size);
  block = realloc(block, 2 * size);
  free(other);
  for (int i = 0; i < size; i++) assert(block[i] == mark);
  free(block);
}

static void on_timer(void) {
  use_heap(99, 8 + ticks % 5);
  if (ticks++ % 8 == 0) puts("tick");
  if (!stopping) aw_set_timer(4000 + ticks, on_timer);
}

static void work(void *argument) {
  int id = (intptr_t)argument;
  started++;
  while (started < THREADS) {
  }
  for (int round = 0; round < ROUNDS; round++) {
    for (int size = 4; size < 12; size++) use_heap(id, size + round);
    printf("thread %d says %s %d\n", id, "round", round);
  }
}

static void speak(void *argument) { heard = (intptr_t)argument; }

int main(void) {
  /* The last node never waits, yet must run the thread that it is sent. */
  if (aw_node() == 0) aw_spawn(aw_nodes() - 1, speak, (void *)1);
  while (!heard) {
  }
  if (aw_node() != 0) return 0;

  aw_thread_t threads[THREADS];
  aw_set_timer(500, on_timer);
  for (int i = 0; i < THREADS; i++) threads[i] = aw_spawn(0, work, (void *)i);
  for (int i = 0; i < THREADS; i++) aw_join(threads[i]);
  stopping = 1;
  return ticks < 20;
}
