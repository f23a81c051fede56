/* Handlers that wait, jump or come too often. -DCASE says what node 0 does. */

#include <alewife.h>
#include <assert.h>
#include <setjmp.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

#define HANDLER(name) static void name(int from, const uint32_t *words, int count)
#define ROUNDS 5

AW_SHARED static volatile uint32_t word;
AW_SHARED static aw_lock_t shared_lock;
AW_SHARED static _Atomic uint64_t shared_wide;
static _Atomic uint64_t wide;
static volatile uint32_t handled, total, stop, never;
static jmp_buf escape;

static void work(uint32_t cycles) {
  for (uint32_t start = aw_cycles(); aw_cycles() - start < cycles;) continue;
}

/* Writes over the stack below the caller, and uses every window. */
static __attribute__((noinline)) int scribble(int depth) {
  volatile char block[100];
  for (int i = 0; i < 100; i += 4) block[i] = -1;
  return depth ? scribble(depth - 1) + block[0] : 0;
}

static void add_one(void *number) { work(3000), ++*(uint32_t *)number; }

HANDLER(join_thread) {
  uint32_t number = words[0];
  aw_join(aw_spawn(0, add_one, &number));
  aw_join(aw_spawn(0, add_one, &number));
  assert(number == words[0] + 2 && count == 2);
  total += words[1];
  handled++;
}

static void send_joiners(void) {
  for (uint32_t i = 0; i < ROUNDS; i++) aw_send(0, join_thread, (uint32_t[]){10 * i, i}, 2);
}

static void await_joiners(void) {
  while (handled < ROUNDS) scribble(10);
  assert(total == ROUNDS * (ROUNDS - 1) / 2);
}

static void direct_joins(void) { send_joiners(), await_joiners(); }

static void buffered_joins(void) {
  aw_atomic_begin();
  send_joiners();
  work(10000);
  aw_atomic_end();
  assert(aw_counter(AW_COUNTER_MESSAGES_RECEIVED) >= ROUNDS);
  await_joiners();
}

static void polled_joins(void) {
  aw_atomic_begin();
  send_joiners();
  for (int polled = 0; polled < ROUNDS;) polled += aw_poll();
  aw_atomic_end();
  await_joiners();
}

HANDLER(take_word) {
  total += aw_take(&word) + aw_load(&word, AW_SYNCHRONISING_TRAP | AW_SYNCHRONISING_MODIFY);
  handled++;
}

/* The handler waits for the very thread that it interrupted, in a program that makes no other. */
static void wait_for_main(void) {
  aw_set_empty(&word);
  for (uint32_t round = 1; round <= ROUNDS; round++) {
    aw_send(0, take_word, NULL, 0);
    work(500), scribble(20);
    aw_put(&word, 1);
    aw_put(&word, 2);
    aw_await(&handled, round);
  }
  assert(total == 3 * ROUNDS);
}

static void lock_in_timer(void) {
  aw_lock(&shared_lock);
  total++;
  aw_unlock(&shared_lock);
  if (++handled < 20) aw_set_timer(1500, lock_in_timer);
}

static void share_lock_with_timer(void) {
  uint32_t own = 0;
  aw_set_timer(1500, lock_in_timer);
  for (; handled < 20; own++) {
    aw_lock(&shared_lock);
    uint32_t before = total;
    scribble(2);
    total = before + 1;
    aw_unlock(&shared_lock);
    work(500);
  }
  assert(total == own + 20);
}

HANDLER(fill_late) { work(300000), aw_put(&word, 1); }
HANDLER(await_other_node) { aw_peek(&word), assert(total == 0), handled++; }

static void stay_atomic(void) {
  aw_set_empty(&word);
  aw_send(1, fill_late, NULL, 0);
  aw_send(0, await_other_node, NULL, 0);
  work(1000);
  total = 1;
  aw_await(&handled, 1);
}

static void count_wide(void) {
  wide++, shared_wide++, handled++;
  if (!stop) aw_set_timer(1009, count_wide);
}

static void share_wide_atomics(void) {
  aw_set_timer(1009, count_wide);
  for (int i = 0; i < 200; i++) wide++, shared_wide++;
  stop = 1;
  aw_set_timer(0, NULL);
  assert(handled > 10 && wide == 200 + handled && shared_wide == wide);
}

static void tick_at_once(void) { handled++, scribble(total), aw_set_timer(1, tick_at_once); }

static void outrun_timer(int depth) {
  total = depth;
  aw_set_timer(1, tick_at_once);
  for (int i = 0; i < 5; i++) scribble(10);
  aw_set_timer(0, NULL);
  assert(handled > 2);
}

static void jump(void) { scribble(9), longjmp(escape, handled + 1); }
HANDLER(jump_from_message) { jump(); }

static void nothing(void *unused) {}
static void by_timer(void) { aw_set_timer(2000, jump); }
static void by_message(void) { aw_send(0, jump_from_message, NULL, 0); }
static void by_backlog(void) { aw_atomic_begin(), by_message(), work(9000), aw_atomic_end(); }
static void from_wait(void) { aw_join(aw_spawn(0, nothing, 0)), by_timer(), aw_await(&never, 1); }

static void jump_out(void (*start)(void)) {
  handled = setjmp(escape);
  if (handled < 3) start(), work(-1);
  /* A node that wrongly said that it waits would be taken for hung. */
  work(100000);
}

static void jump_within(void) {
  if (!setjmp(escape)) jump();
  handled++;
}

static void jump_in_timer(void) { aw_set_timer(100, jump_within), aw_await(&handled, 1); }

static void spin_on_never(void *unused) { work(-1); }

static void jump_from_other_thread(void) {
  if (setjmp(escape)) return;
  aw_set_timer(30000, jump);
  aw_join(aw_spawn(0, spin_on_never, NULL));
}

static void take_for_ever(void) { aw_set_empty(&word), aw_take(&word); }
static void stuck_thread(void *unused) { take_for_ever(); }
HANDLER(stuck_handler) { take_for_ever(); }
HANDLER(join_stuck) { aw_join(aw_spawn(0, stuck_thread, NULL)); }

int main(void) {
  if (aw_node() != 0) return 0;
  CASE;
  puts("done");
}
