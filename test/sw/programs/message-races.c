/* Sweeps interrupts, revocations, jams and DMA across every cycle of what they may disturb. */

#include <alewife.h>
#include <assert.h>
#include <stdio.h>

#define HANDLER(name) static void name(int from, const uint32_t *words, int count)
#define RUN(part) (start(), part(), aw_barrier(), self == 0 && puts(#part))

const aw_options_t aw_options = {.congestion_cycles = 40, .time_slice = 1000};

static int self, peer;
static volatile uint32_t arrived[3], fired;

static void start(void) {
  arrived[0] = arrived[1] = arrived[2] = 0;
  aw_barrier();
}

static void set_register(uint32_t offset, uint32_t value) {
  __asm__ volatile("sta %0, [%1] %2" : : "r"(value), "r"(offset), "n"(AW_ASI_IO) : "memory");
}

/* Takes a fixed time plus this many cycles, up to 255. */
static __attribute__((noinline)) void pause(uint32_t cycles) {
  __asm__ volatile("set 1f, %%g1; sub %%g1, %0, %%g1; jmp %%g1; .rept 256; nop; .endr; 1:"
                   :
                   : "r"(4 * cycles)
                   : "g1");
}

/* Word 0 names a series, and the others tell the message's place in it. */
HANDLER(in_series) {
  assert(count == 12 - words[0]);
  for (int i = 1; i < count; i++) assert(words[i] == arrived[words[0]] * 16 + i);
  arrived[words[0]]++;
}

HANDLER(bare) { arrived[2] += 1 + count; }

static void fill(uint32_t *words, uint32_t series, uint32_t place) {
  words[0] = series;
  for (int i = 1; i < 12; i++) words[i] = place * 16 + i;
}

static void send_one(int node, uint32_t series, uint32_t place) {
  uint32_t words[12];
  fill(words, series, place);
  aw_send(node, in_series, words, 12 - series);
}

static void send_from_timer(void) { send_one(peer, 1, fired++); }

/* aw_set_timer takes too long to aim with, so the alarm is due already and the timer is set by hand. */
static void interrupt_in(uint32_t cycles, void (*handler)(void)) {
  uint32_t level;
  __asm__ volatile("rd %%psr, %0; wr %0, %1, %%psr" : "=&r"(level) : "n"(14 << 8) : "cc");
  aw_set_timer(1, handler);
  set_register(AW_REG_TIMER, 0);
  set_register(AW_REG_TIMER_PENDING, 0);
  set_register(AW_REG_TIMER, cycles);
  __asm__ volatile("wr %0, %%psr" : : "r"(level) : "cc", "memory");
}

/* Directed tests 2 and 3: a call, a send in line and a block, with a send at each of their cycles. */
static void interrupted_sends(void) {
  static uint32_t block[3], landing[3];
  enum { PHASES = 260 };
  for (uint32_t phase = 0; self == 0 && phase < PHASES; phase++) {
    uint32_t words[12];
    fill(words, 0, phase);
    interrupt_in(1 + phase, send_from_timer);
    aw_send(1, in_series, words, 12);
    aw_send(1, bare, NULL, 0);
    aw_start_block(1, landing, block, sizeof block, bare, NULL, 0);
    while (fired == phase) continue;
  }
  if (self != 1) return;
  aw_await(&arrived[1], PHASES);
  aw_await(&arrived[2], 2 * PHASES);
  assert(arrived[0] == PHASES && arrived[1] == PHASES && arrived[2] == 2 * PHASES);
}

/* Directed test 3. With the header described, the annulled launch would send if it ran. */
static void annulled_launch(void) {
  uint32_t before = aw_counter(AW_COUNTER_MESSAGES_SENT);
  aw_atomic_begin();
  set_register(AW_REG_DESCRIPTOR, __aw_own_header() | peer);
  set_register(AW_REG_DESCRIPTOR + 4, (uintptr_t)bare);
  __asm__ volatile("ba,a 1f; sta %0, [%1] %2; 1: bn,a 1b; sta %0, [%1] %2"
                   :
                   : "r"(2), "r"(AW_REG_LAUNCH), "n"(AW_ASI_IO));
  set_register(AW_REG_DESCRIBED, 0);
  aw_atomic_end();
  pause(100);
  assert(aw_counter(AW_COUNTER_MESSAGES_SENT) == before);
}

static void flood_peer(void *series) {
  for (uint32_t place = 0; place < 60; place++) send_one(peer, (uintptr_t)series, place);
}

/* Time slices end while a thread waits for room, half way through its description. */
static void preempted_sends(void) {
  if (self == 0) {
    aw_thread_t other = aw_spawn(0, flood_peer, (void *)1);
    flood_peer((void *)0);
    aw_join(other);
  }
  if (self != 1) return;
  aw_await(&arrived[0], 60);
  aw_await(&arrived[1], 60);
}

/* Directed test 12: the time-out falls on each cycle of a handler, with more messages behind it. */
static void revoked_receives(void) {
  enum { PHASES = 150 };
  uint32_t before = aw_counter(AW_COUNTER_MESSAGES_DIVERTED);
  for (uint32_t phase = 0; phase < PHASES; phase++) {
    set_register(AW_REG_ATOMICITY_TIMEOUT, 1 + phase);
    for (uint32_t i = 0; self == 0 && i < 2; i++) send_one(1, 0, 2 * phase + i);
    if (self == 1) aw_await(&arrived[0], 2 * phase + 2);
    aw_barrier();
  }
  set_register(AW_REG_ATOMICITY_TIMEOUT, 4096);
  assert(self != 1 || aw_counter(AW_COUNTER_MESSAGES_DIVERTED) > before);
}

static volatile uint32_t *volatile slices[2] AW_SHARED;

static void share_slices(void) {
  if (self < 2) slices[self] = aw_shared_alloc(1024);
  aw_barrier();
}

/* Directed tests 13 and 15: each line at each end is absent, clean or dirty, and the ends are ragged. */
static void dma_between(volatile uint32_t *from, volatile uint32_t *to, uint32_t round) {
  enum { WORDS = 24 };
  static uint32_t absent[WORDS];
  uint32_t first = round % 4, length = 13 + round % 7;
  for (int i = 0; i < WORDS; i++) absent[i] = round + i;
  aw_send_block(self, (void *)from, absent, sizeof absent, NULL, NULL, 0);
  aw_send_block(self, (void *)to, absent, sizeof absent, bare, NULL, 0);
  aw_await(&arrived[2], arrived[1] += 1);
  for (int i = 0; i < WORDS; i++) {
    if ((i / 4 + round) % 3 == 1) (void)from[i], (void)to[i];
    if ((i / 4 + round) % 3 == 2) from[i] = ~i, to[i] = -i;
  }
  aw_send_block(self, (void *)(to + first), (void *)(from + 1), 4 * length, bare, NULL, 0);
  aw_await(&arrived[2], arrived[1] += 1);
  for (uint32_t i = 0; i < WORDS; i++) {
    uint32_t moved = i - first < length, k = moved ? i - first + 1 : i;
    assert(to[i] == ((k / 4 + round) % 3 == 2 ? (moved ? ~k : -k) : round + k));
  }
}

static void cached_lines(void) {
  static _Alignas(AW_LINE_BYTES) uint32_t private[64];
  volatile uint32_t *places[] = {private, aw_shared_alloc(256)};
  for (uint32_t round = 0; round < 24; round++) {
    dma_between(places[round / 6 % 2], places[round / 12] + 32, round);
  }
}

/* Directed test 14. It works the unit by hand, since the runtime would wait for the DMA. */
static void spin_on_target(void) {
  static _Alignas(AW_LINE_BYTES) uint32_t source[16], private[16];
  volatile uint32_t *places[] = {private, aw_shared_alloc(64)};
  aw_atomic_begin();
  for (uint32_t phase = 1; phase <= 100; phase++) {
    volatile uint32_t *target = places[phase % 2];
    for (int i = 0; i < 16; i++) source[i] = phase;
    aw_start_block(self, (void *)target, source, sizeof source, NULL, NULL, 0);
    pause(30);
    uint32_t ipicst = 15 << AW_DISPOSE_WORDS_SHIFT | 4 << AW_DISPOSE_SKIP_SHIFT | 1;
    __asm__ volatile("sta %0, [%1] %2" : : "r"(ipicst), "r"(target), "n"(AW_ASI_SCATTER));
    pause(phase / 2);
    /* The line is being written by both, in different words. */
    uint32_t turns = target[15] = 0;
    while (target[14] != phase) assert(++target[15] == ++turns && turns < 1000);
    for (int i = 0; i < 15; i++) assert(target[i] == phase);
  }
  aw_atomic_end();
}

/* Directed tests 11 and 16: misses are served while long messages stand in the network both ways. */
static void misses_behind_messages(void) {
  static uint32_t block[300], landing[300];
  share_slices();
  if (self >= 2) return;
  volatile uint32_t *remote = slices[peer];
  aw_atomic_begin();
  aw_start_block(peer, landing, block, sizeof block, bare, NULL, 0);
  for (int i = 0; i < 256; i += 4) remote[i]++;
  aw_await(&arrived[2], 1);
  aw_atomic_end();
  for (int i = 0; i < 256; i += 4) assert(remote[i] == 1);
}

static uint32_t next_place;

static void send_burst(void) {
  for (int i = 0; i < 10; i++) send_one(peer, 0, next_place++);
}

HANDLER(burst) { send_burst(); }

/* Directed test 18: two handlers, then two timer handlers, each send more than the other will take. */
static void deadlocks(void) {
  enum { PHASES = 24 };
  for (uint32_t phase = 0; phase < PHASES; phase++) {
    uint32_t before = aw_counter(AW_COUNTER_CONGESTIONS);
    pause(self == 0 ? 5 * phase : 60);
    if (self < 2 && phase % 2 == 0) aw_send(self, burst, NULL, 0);
    if (self < 2 && phase % 2 == 1) aw_set_timer(1, send_burst);
    if (self < 2) aw_await(&arrived[0], 10 * (phase + 1));
    assert(self >= 2 || aw_counter(AW_COUNTER_CONGESTIONS) > before);
    aw_barrier();
  }
}

int main(void) {
  self = aw_node(), peer = self ^ 1;
  RUN(interrupted_sends);
  RUN(annulled_launch);
  RUN(preempted_sends);
  RUN(revoked_receives);
  RUN(cached_lines);
  RUN(spin_on_target);
  RUN(misses_behind_messages);
  RUN(deadlocks);
}
