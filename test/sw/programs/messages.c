/* Each call of <alewife/messages.h>. Node 0 prints the name of each part that every node passed. */

#include <alewife.h>
#include <assert.h>
#include <stdio.h>
#include <string.h>

#define MOST_NODES 16
#define HANDLER(name) static void name(int from, const uint32_t *words, int count)
#define RUN(part) (start(), part(), aw_barrier(), self == 0 && puts(#part))

static int self, nodes, next, previous;
static volatile uint32_t arrived;

static void start(void) {
  arrived = 0;
  aw_barrier();
}

static void delay(uint32_t cycles) {
  for (uint32_t begun = aw_cycles(); aw_cycles() - begun < cycles;) continue;
}

static uint32_t diverted(void) { return aw_counter(AW_COUNTER_MESSAGES_DIVERTED); }

/* The messages of a series have 0 to 12 words in turn. */
HANDLER(in_series) {
  assert(from == previous && count == arrived % 13);
  for (int i = 0; i < count; i++) assert(words[i] == (from << 16) + arrived + i);
  arrived++;
}

static void send_series(uint32_t *words, int length) {
  for (int n = 0; n < length; n++) {
    for (int i = 0; i < n % 13; i++) words[i] = (self << 16) + n + i;
    if (n % 13 == 0) aw_send(next, in_series, NULL, 0);
    else aw_send(next, in_series, words, n % 13);
  }
}

static void lengths(void) {
  send_series((uint32_t[12]){0}, 26);
  aw_await(&arrived, 26);
}

static void shared_words(void) {
  static AW_SHARED uint32_t words[MOST_NODES][12];
  send_series(words[self], 13);
  aw_await(&arrived, 13);
}

static uint32_t descend(uint32_t depth) {
  volatile uint32_t here = depth * 0x01010101u;
  return depth == 0 ? 0 : descend(depth - 1) + here / 0x01010101u;
}

/* It changes every register that a call may, and spills every window. */
HANDLER(clobber) {
  assert(descend(arrived % 2 * 40) == arrived % 2 * 820);
  __asm__ volatile("wr %%g0, -1, %%y; mov -1, %%g1; mov -1, %%g2; mov -1, %%g3; mov -1, %%g4;"
                   "subcc %%g0, %%g0, %%g0" ::: "g1", "g2", "g3", "g4", "cc");
  arrived++;
}

/* The message arrives among the nops, with every register in use and each window the invalid one. */
static __attribute__((noinline)) void interrupted_at(int depth, uint32_t conditions) {
  if (depth > 0) interrupted_at(depth - 1, conditions);
  uint32_t before = arrived, wrong;
  __asm__ volatile("wr %1, %%asr27; mov 1, %%g1; mov 2, %%g2; mov 3, %%g3; mov 4, %%g4\n"
                   "wr %%g0, 5, %%y; cmp %%g1, %%g2\n"
                   "sta %2, [%%g0] %5; sta %3, [%%g4] %5; sta %%g2, [%4] %5; .rept 40; nop; .endr\n"
                   "addx %%g0, -1, %0; rd %%y, %%o0; add %%g1, %%g2, %%g1; add %%g3, %%g4, %%g3\n"
                   "add %%g1, %%g3, %%g1; add %%g1, %%o0, %%g1; xor %%g1, 15, %%g1\n"
                   "or %0, %%g1, %0; rd %%asr27, %%g1; xor %%g1, %1, %%g1; or %0, %%g1, %0"
                   : "=&r"(wrong)
                   : "r"(conditions), "r"(__aw_own_header() | self), "r"(clobber),
                     "r"(AW_REG_LAUNCH), "n"(AW_ASI_IO)
                   : "g1", "g2", "g3", "g4", "o0", "cc", "memory");
  assert(wrong == 0 && arrived == before + 1);
}

static void registers(void) {
  for (int depth = 0; depth < 10; depth += 3) interrupted_at(depth, depth % 2);
}

static void polling(void) {
  assert(aw_poll() == 0);
  aw_atomic_begin();
  aw_barrier();
  send_series((uint32_t[12]){0}, 1);
  aw_atomic_begin();
  aw_atomic_end();
  delay(500);
  assert(arrived == 0);
  while (!aw_poll()) continue;
  assert(arrived == 1 && aw_poll() == 0);
  aw_barrier();
  arrived = 0;
  aw_barrier();
  send_series((uint32_t[12]){0}, 26);
  aw_await(&arrived, 26);
  aw_atomic_end();
}

/* Far more is sent than the network holds, and nobody polls. */
static void long_section(void) {
  uint32_t before = diverted();
  aw_atomic_begin();
  aw_barrier();
  send_series((uint32_t[12]){0}, 52);
  aw_barrier();
  assert(arrived == 0 && diverted() > before);
  aw_atomic_end();
  aw_await(&arrived, 52);
}

static volatile uint32_t *gates[MOST_NODES] AW_SHARED;

HANDLER(await_gate) { assert(aw_take(gates[self]) == 7 && arrived == 0); }

/* The gate opens only when the sender has got rid of messages that cannot be handled before. */
static void waiting_handler(void) {
  if (nodes == 1) return;
  uint32_t before = diverted();
  if (self == 1) gates[1] = aw_j_alloc(1);
  aw_barrier();
  if (self == 0) {
    aw_send(1, await_gate, NULL, 0);
    send_series((uint32_t[12]){0}, 39);
    aw_put(gates[1], 7);
  }
  if (self != 1) return;
  aw_await(&arrived, 39);
  assert(diverted() > before);
}

#define LONG_WORDS 2100
static uint32_t outgoing[LONG_WORDS], incoming[LONG_WORDS + 8];

/* The words are the block's offsets at each end, and its length. */
HANDLER(check_block) {
  uint32_t to = words[0] + 1, length = words[2];
  assert(incoming[to - 1] == 0 && incoming[to + length] == 0);
  for (uint32_t i = 0; i < length; i++) assert(incoming[to + i] == (from << 16) + words[1] + i);
  for (int i = 3; i < count; i++) assert(words[i] == i);
  memset(incoming + to, 0, 4 * length);
  arrived++;
}

static void send_blocks(void) {
  for (uint32_t n = 0; n <= 32; n++) {
    uint32_t words[] = {n % 4, n / 4 % 4, n == 32 ? LONG_WORDS : n * n % 37, 3, 4, 5, 6, 7};
    aw_send_block(next, incoming + 1 + words[0], outgoing + words[1], 4 * words[2], check_block,
                  words, 3 + n % 6);
  }
}

static void blocks(void) {
  for (int i = 0; i < LONG_WORDS; i++) outgoing[i] = (self << 16) + i;
  send_blocks();
  aw_await(&arrived, 33);
}

static void buffered_blocks(void) {
  aw_atomic_begin();
  aw_barrier();
  send_blocks();
  aw_barrier();
  assert(incoming[4] == 0);
  aw_await(&arrived, 33);
  aw_atomic_end();
}

#define COPY_BYTES 1200
static char *areas[MOST_NODES] AW_SHARED;

/* The source is dirty in one cache, and the destination is in the cache of every node. */
static void copy_between(int source, int target, int offset, int bytes) {
  volatile char *from = areas[source] + offset, *to = areas[target] + COPY_BYTES + 3 * offset + 1;
  char before = to[-1], after = to[bytes];
  for (int i = 0; i < bytes; i += 16) (void)to[i];
  aw_barrier();
  if (self == nodes / 2) {
    for (int i = 0; i < bytes; i++) from[i] = i * offset + 1;
  }
  aw_barrier();
  if (self == 0) aw_copy((char *)to, (char *)from, bytes);
  aw_barrier();
  for (int i = 0; i < bytes; i++) assert(to[i] == (char)(i * offset + 1));
  assert(to[-1] == before && to[bytes] == after);
  aw_barrier();
}

static void copies(void) {
  areas[self] = aw_shared_alloc(2 * COPY_BYTES);
  aw_barrier();
  copy_between(nodes - 1, 1 % nodes, 1, 1100);
  copy_between(0, nodes - 1, 6, 131);
  copy_between(nodes - 1, 0, 13, 256);
  aw_copy(areas[next], outgoing, 400);
  aw_copy(incoming, areas[next], 400);
  assert(memcmp(incoming, outgoing, 400) == 0);
}

static aw_lock_t lock;

HANDLER(count_under_lock) {
  aw_lock(&lock);
  assert(from == previous && count == 2 && words[1] == ~words[0]);
  arrived += words[0];
  aw_unlock(&lock);
}

HANDLER(optimist) { aw_continue_in_thread(count_under_lock, from, words, count); }

/* The handlers need a lock that the thread they interrupt holds. */
static void featherweight(void) {
  aw_lock(&lock);
  aw_barrier();
  for (uint32_t i = 1; i <= 5; i++) aw_send(next, optimist, (uint32_t[]){i, ~i}, 2);
  aw_message_barrier();
  assert(arrived == 0);
  aw_unlock(&lock);
  aw_await(&arrived, 15);
}

static uint32_t add(uint32_t a, uint32_t b) { return a + b; }

static void collectives(void) {
  static AW_SHARED volatile uint32_t entered;
  for (int round = 0; round < 6; round++) {
    uint32_t words[40], root = round * 3 % nodes, count = round * 7;
    for (int i = 0; i < 40; i++) words[i] = self + i;
    if (round % 2) aw_atomic_begin();
    aw_broadcast(root, words, count);
    for (int i = 0; i < 40; i++) assert(words[i] == (i < count ? root : self) + i);
    assert(aw_reduce(self + round, add) == nodes * (nodes - 1) / 2 + nodes * round);
    delay(self == root ? 1000 : 0);
    __atomic_fetch_add(&entered, 1, __ATOMIC_RELAXED);
    aw_message_barrier();
    assert(entered >= (round + 1) * nodes);
    if (round % 2) aw_atomic_end();
  }
}

HANDLER(rally) {
  uint32_t left = words[0] - 1;
  if (left == 1) delay(40000);
  if (left > 0) aw_send(left > 1 ? next : 0, rally, &left, 1);
  else arrived = 1;
}

/* Every node waits or has returned for much longer than a hang takes, while handlers work. */
static void after_main(void) {
  aw_send(1 % nodes, rally, (uint32_t[]){500}, 1);
  aw_await(&arrived, 1);
  puts("after_main");
}

int main(void) {
  self = aw_node(), nodes = aw_nodes();
  next = (self + 1) % nodes, previous = (self + nodes - 1) % nodes;
  RUN(lengths);
  RUN(shared_words);
  RUN(registers);
  RUN(polling);
  RUN(long_section);
  RUN(waiting_handler);
  RUN(blocks);
  RUN(buffered_blocks);
  RUN(copies);
  RUN(featherweight);
  RUN(collectives);
  start();
  if (self == 0) after_main();
  else aw_atomic_begin();
}
