/*
 * Threads and every way of waiting. Each part prints its name when it has passed. CROWD is the most
 * threads on a node that may have to wait for one another.
 */

#include <alewife.h>
#include <assert.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef CROWD
#define CROWD 10
#endif
#define ROUNDS 4
#define MOST_THREADS 128

static int crowd(void) { return CROWD * aw_nodes(); }

/* Thread i runs on node i modulo the nodes. The last is spawned first if `reversed`. */
static void run_crowd(void (*function)(void *), int reversed) {
  static aw_thread_t threads[MOST_THREADS];
  assert(crowd() <= MOST_THREADS);
  for (int n = 0; n < crowd(); n++) {
    int i = reversed ? crowd() - 1 - n : n;
    threads[i] = aw_spawn(i % aw_nodes(), function, (void *)i);
  }
  for (int i = 0; i < crowd(); i++) aw_join(threads[i]);
  aw_join(threads[0]);
}

/* Waits at the bottom of a deep stack whose every register matters. */
static uint32_t peek_deep(volatile uint32_t *word, int depth) {
  int a = depth + 1, b = depth * 3, c = depth ^ 5, d = (intptr_t)word;
  __asm__("" : "+r"(a), "+r"(b), "+r"(c), "+r"(d));
  uint32_t value = depth > 0 ? peek_deep(word, depth - 1) : aw_peek(word);
  assert(a == depth + 1 && b == depth * 3 && c == (depth ^ 5) && d == (intptr_t)word);
  return value;
}

AW_SHARED static volatile uint32_t links[MOST_THREADS + 1];
static _Thread_local int initialised = 7, zeroed;
static _Thread_local _Alignas(32) char aligned;

static void pass_on(void *argument) {
  int i = (intptr_t)argument;
  assert(aw_node() == i % aw_nodes() && initialised == 7 && zeroed == 0 && errno == 0);
  assert((uintptr_t)&aligned % 32 == 0);
  initialised = zeroed = errno = i + 1;
  uint32_t value = i == 0 ? 100 : peek_deep(&links[i], i % 12);
  assert(initialised == i + 1 && zeroed == i + 1 && errno == i + 1);
  aw_put(&links[i + 1], value + 1);
}

static void chain(void) {
  initialised = zeroed = -1;
  for (int i = 0; i <= crowd(); i++) aw_set_empty(&links[i]);
  run_crowd(pass_on, 1);
  assert(!aw_is_full(&links[0]) && aw_is_full(&links[1]));
  assert(aw_take(&links[crowd()]) == 100u + crowd() && initialised == -1);
}

AW_SHARED static volatile uint32_t mailbox;
AW_SHARED static _Atomic uint32_t received;

/* The first half put, and the second half take, all through one word. */
static void exchange(void *argument) {
  int i = (intptr_t)argument, pairs = crowd() / 2;
  for (int round = 1; round <= ROUNDS; round++) {
    if (i < pairs) aw_put(&mailbox, round * (i + 1));
    else if (i < 2 * pairs) received += aw_take(&mailbox);
  }
}

static void channel(void) {
  uint32_t pairs = crowd() / 2;
  aw_set_empty(&mailbox);
  run_crowd(exchange, 0);
  assert(received == pairs * (pairs + 1) / 2 * (ROUNDS * (ROUNDS + 1) / 2));
}

AW_SHARED static aw_lock_t lock;
AW_SHARED static volatile int guarded;
AW_SHARED static volatile uint32_t *slots;

static void count(void *argument) {
  for (int round = 0; round < ROUNDS; round++) {
    aw_lock(&lock);
    int seen = guarded;
    if (round == 1 && CROWD > 3) aw_yield();
    guarded = seen + 1;
    aw_unlock(&lock);
    aw_l_write(&slots[1], aw_l_read(&slots[1]) + (uintptr_t)argument);
  }
}

static void counters(void) {
  slots = aw_l_alloc(2);
  run_crowd(count, 0);
  assert(guarded == crowd() * ROUNDS);
  assert(aw_l_peek(&slots[1]) == crowd() * (crowd() - 1u) / 2 * ROUNDS);
}

static void read_or_write(void *argument) {
  if (argument) received += aw_j_read(&slots[2]);
  else aw_j_write(&slots[2], 3);
}

static void broadcast(void) {
  slots = aw_j_alloc(3);
  for (int round = 0; round < 2; round++) {
    received = 0;
    run_crowd(read_or_write, 1);
    assert(received == 3u * (crowd() - 1));
    aw_j_reset(&slots[2]);
  }
}

#define WAITING (AW_SYNCHRONISING_TRAP | AW_SYNCHRONISING_MODIFY)

/* %l2 and [%l1 - 4] */
#define OPERANDS (18 << 25 | 17 << 14 | 1 << 13 | (-4 & 0x1fff))

/* As exchange, with the program's own instructions, in their alternate and their offset forms. */
static void exchange_in_line(void *argument) {
  int i = (intptr_t)argument, pairs = crowd() / 2;
  register volatile uint32_t *past __asm__("l1") = &mailbox + 1;
  register uint32_t value __asm__("l2") = 100;
  if (i < pairs) {
    __asm__ volatile(".word %2" ::"r"(past), "r"(value), "n"(AW_OPCODE_STFT | OPERANDS) : "memory");
    aw_store(&mailbox, 1, WAITING);
  } else if (i < 2 * pairs) {
    __asm__ volatile(".word %2"
                     : "=r"(value)
                     : "r"(past), "n"(AW_OPCODE_LDET | OPERANDS)
                     : "memory");
    uint32_t first = value;
    received += first + aw_load(&mailbox, WAITING | AW_SYNCHRONISING_HOLD);
  }
}

static void flavours(void) {
  received = 0;
  aw_store_empty(&mailbox, 5);
  assert(aw_load(&mailbox, 0) == 5 && !aw_was_full());
  aw_store(&mailbox, 6, AW_SYNCHRONISING_MODIFY);
  assert(aw_load(&mailbox, AW_SYNCHRONISING_MODIFY) == 6 && aw_was_full());
  run_crowd(exchange_in_line, 1);
  assert(received == crowd() / 2 * 101u);
}

static uint32_t triple(void *argument) { return 3 * (uintptr_t)argument; }
static uint32_t identity(void *argument) { return (uintptr_t)argument; }

static void add_future(void *future) { received += aw_touch((aw_future_t)future); }

/* Loads through the placeholder in one register, which the trap must replace. */
#define LOAD_THROUGH(name)                                             \
  do {                                                                 \
    register uint32_t pointer __asm__(name) = future;                  \
    uint32_t value;                                                    \
    __asm__ volatile("ld [%0 + 4], %1" : "+r"(pointer), "=&r"(value)); \
    uint32_t replaced = pointer;                                       \
    assert(value == 22 && replaced == (uintptr_t)pair);                \
  } while (0)

static void futures(void) {
  AW_SHARED static uint32_t pair[] = {11, 22};

  aw_future_t future = aw_future(triple, (void *)5);
  received = 0;
  aw_join(aw_spawn(aw_nodes() - 1, add_future, (void *)future));
  assert(received == 15 && aw_touch(future) == 15 && aw_future_free(future) == 15);

  aw_future_t a = aw_future(triple, (void *)10), b = aw_future(triple, (void *)4);
  assert(aw_strict_add(a, b) == 42 && aw_strict_sub(100, a) == 70 && aw_touch(8) == 8);

  future = aw_future(identity, pair);
  LOAD_THROUGH("g1");
  LOAD_THROUGH("g4");
  LOAD_THROUGH("o0");
  LOAD_THROUGH("o5");
  LOAD_THROUGH("l0");
  LOAD_THROUGH("l7");
  LOAD_THROUGH("i0");
  LOAD_THROUGH("i5");
}

#define PART(name)      \
  if (aw_node() == 0) { \
    name();             \
    puts(#name);        \
  }

int main(void) {
  PART(chain);
  PART(channel);
  /* The other nodes have run threads while they waited here. They go on after they return. */
  aw_barrier();
  PART(counters);
  PART(broadcast);
  PART(flavours);
  PART(futures);
}
