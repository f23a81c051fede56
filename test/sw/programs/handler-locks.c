/* Handlers and threads of one node want the same lock. */

#include <alewife.h>
#include <assert.h>
#include <stdio.h>

#define THREADS 3
#define ROUNDS 6
#define FLOOD 20

static AW_SHARED aw_lock_t lock;
static AW_SHARED volatile uint32_t total;
static aw_lock_t inner;
static volatile uint32_t handled, answers;

static void add(int from, const uint32_t *words, int count) {
  aw_lock(&lock);
  total++;
  aw_unlock(&lock);
  handled++;
}

static void answer(int from, const uint32_t *words, int count) { answers++; }

/* Each message arrives while the lock is held. */
static void contend(void *unused) {
  for (int i = 0; i < ROUNDS; i++) {
    aw_lock(&lock);
    aw_lock(&inner);
    aw_send(aw_node(), add, NULL, 0);
    aw_unlock(&inner);
    total++;
    aw_unlock(&lock);
  }
}

/* More than the network holds, so they go by the backlog. */
static void flood(void) {
  aw_lock(&lock);
  for (int i = 0; i < FLOOD; i++) aw_send(aw_node(), add, (uint32_t[12]){0}, 12);
  aw_unlock(&lock);
}

/* A holder may itself wait for a handler: promptly by aw_await, and in the end by spinning. */
static void wait_while_holding(void) {
  uint32_t begun = aw_cycles();
  aw_lock(&lock);
  aw_send(0, answer, NULL, 0);
  aw_await(&answers, 1);
  aw_unlock(&lock);
  assert(aw_cycles() - begun < 5000);

  aw_lock(&lock);
  aw_send(0, answer, NULL, 0);
  while (answers < 2) continue;
  aw_unlock(&lock);

  handled = 0;
  contend(NULL);
  assert(handled == ROUNDS);
}

int main(void) {
  aw_thread_t threads[THREADS];
  uint32_t messages = THREADS * ROUNDS + FLOOD;
  flood();
  for (int i = 0; i < THREADS; i++) threads[i] = aw_spawn(aw_node(), contend, NULL);
  aw_await(&handled, messages);
  for (int i = 0; i < THREADS; i++) aw_join(threads[i]);
  aw_barrier();
  if (aw_node() != 0) return 0;
  assert(total == aw_nodes() * (messages + THREADS * ROUNDS));
  wait_while_holding();
  puts("PASS");
}
