/*
 * Times messages between nodes 0 and 1, which are neighbours. Every node's clock starts at reset,
 * so times from two nodes can be subtracted. Each figure is the least of several tries, so the
 * caches are warm, less the cycle that reading the clock takes.
 */

#include <alewife.h>
#include <stdio.h>
#include <string.h>

#define HANDLER(name) static void name(int from, const uint32_t *words, int count)
#define TRIES 4
#define KIB 1024

#ifndef SPAWN
#define SPAWN AW_SPAWN_BY_MESSAGE
#endif

const aw_options_t aw_options = {.remote_spawn = SPAWN, .time_slice = AW_NO_TIME_SLICE};

static int self;
static volatile uint32_t ended;
AW_SHARED static volatile uint32_t reported_end;
AW_SHARED static char *volatile slices[2];

static inline uint32_t load(uint32_t offset) {
  uint32_t value;
  __asm__ volatile("lda [%1] %2, %0" : "=r"(value) : "r"(offset), "n"(AW_ASI_IO) : "memory");
  return value;
}

#define STORE(asi, address, value) \
  __asm__ volatile("sta %0, [%1] %2" : : "r"(value), "r"(address), "n"(asi) : "memory")

/* One instruction: ldio [cycles], %g1. */
#define READ_CLOCK (AW_OPCODE_LDIO | 1 << 25 | 1 << 13 | AW_COUNTER_CYCLES)

static inline uint32_t now(void) {
  register uint32_t cycles __asm__("g1");
  __asm__ volatile(".word %1" : "=r"(cycles) : "n"(READ_CLOCK) : "memory");
  return cycles;
}

static void report(const char *name, uint32_t (*trial)(void)) {
  uint32_t least = -1;
  for (int i = 0; i < TRIES; i++) {
    aw_barrier();
    uint32_t cycles = trial();
    if (cycles < least) least = cycles;
  }
  if (self == 0) printf("%s %u\n", name, (unsigned)least);
}

static void settle(void) {
  for (uint32_t start = now(); now() - start < 400;) continue;
}

/* From node 0's `start` to the time that node 1 noted in `ended`. */
static uint32_t until_ended(uint32_t start) {
  if (self == 1) {
    while (!ended) continue;
    reported_end = ended;
    ended = 0;
  }
  aw_barrier();
  return reported_end - start;
}

HANDLER(nothing) {}
HANDLER(note_time) { ended = now(); }
static void note_thread(void *unused) { ended = now(); }

/* As in a loop, the compiler has the handler's address and the constants in registers. */
static uint32_t null_send(void) {
  enum { SENDS = 8 };
  if (self != 0) return 0;
  int node = aw_nodes() > 1;
  uint32_t start = now();
#pragma GCC unroll 8
  for (int i = 0; i < SENDS; i++) aw_send(node, nothing, NULL, 0);
  return (now() - start - 1 + SENDS - 1) / SENDS;
}

static __attribute__((noipa)) uint32_t timed_send(int node) {
  uint32_t start = now();
  __asm__ volatile("" : "+r"(node));
  aw_send(node, nothing, NULL, 0);
  return now() - start - 1;
}

static uint32_t single_send(void) { return self == 0 ? timed_send(1) : 0; }

static uint32_t called_send(void) {
  static uint32_t words[AW_MESSAGE_WORDS];
  if (self != 0) return 0;
  uint32_t start = now();
  aw_send(1, nothing, words, AW_MESSAGE_WORDS);
  return now() - start - 1;
}

static inline void describe(int node, aw_handler_t handler) {
  STORE(AW_ASI_IO, AW_REG_DESCRIPTOR, AW_MAJOR_USER << AW_HEADER_MAJOR_SHIFT | node);
  STORE(AW_ASI_IO, AW_REG_DESCRIPTOR + 4, handler);
}

/* Returns the cycle of the launch. */
static inline uint32_t launch(uint32_t ipilaunch) {
  register uint32_t cycles __asm__("g1");
  __asm__ volatile("sta %1, [%2] %3; .word %4"
                   : "=r"(cycles)
                   : "r"(ipilaunch), "r"(AW_REG_LAUNCH), "n"(AW_ASI_IO), "n"(READ_CLOCK)
                   : "memory");
  return cycles - 1;
}

static __attribute__((noipa)) uint32_t time_store(uint32_t offset) {
  uint32_t start = now();
  STORE(AW_ASI_IO, offset, 2);
  __asm__ volatile(".rept 30; nop; .endr");
  return now() - start;
}

/* What the interrupted program loses: the trap, the dispatch, an empty handler and the return. */
static uint32_t null_receive(void) {
  uint32_t cycles[2];
  for (int turn = 0; turn < 4; turn++) {
    int sends = turn % 2;
    describe(self, nothing);
    cycles[sends] = time_store(sends ? AW_REG_LAUNCH : AW_REG_DESCRIBED);
  }
  return cycles[1] - cycles[0];
}

static uint32_t latency(void) {
  if (self != 0) return until_ended(0);
  /* The barrier may have displaced part of the entry code. */
  settle();
  aw_send(1, nothing, NULL, 0);
  settle();
  describe(1, note_time);
  uint32_t start = launch(2);
  settle();
  return until_ended(start);
}

static _Alignas(AW_LINE_BYTES) char block[4 * KIB];

/* By the registers: from the launch until the receiver knows that the last word is in memory. */
static uint32_t dma(void) {
  uint32_t start = 0;
  aw_atomic_begin();
  if (self == 0) {
    settle();
    describe(1, nothing);
    STORE(AW_ASI_GATHER, block, 1 << AW_GATHER_SLOT_SHIFT | KIB / 4);
    start = launch(1 << AW_LAUNCH_BLOCKS_SHIFT | 1);
    settle();
  } else if (self == 1) {
    while (!(load(AW_REG_MESSAGE_STATUS) & 1)) continue;
    STORE(AW_ASI_SCATTER, block,
          KIB / 4 << AW_DISPOSE_WORDS_SHIFT | 1 << AW_DISPOSE_SKIP_SHIFT | 1);
    load(AW_REG_UNSTORED_WORDS);
    ended = now();
  }
  aw_atomic_end();
  return until_ended(start);
}

static uint32_t dirty_dma(void) {
  memset(block, self, KIB);
  aw_barrier();
  return dma();
}

static uint32_t send_block(void) {
  if (self != 0) return until_ended(0);
  settle();
  uint32_t start = now();
  aw_send_block(1, block, block, KIB, note_time, NULL, 0);
  return until_ended(start);
}

static uint32_t repeat(void (*barrier)(void)) {
  enum { TIMES = 8 };
  barrier();
  uint32_t start = now();
  for (int i = 0; i < TIMES; i++) barrier();
  return (now() - start) / TIMES;
}

static uint32_t memory_barrier(void) { return repeat(aw_barrier); }
static uint32_t message_barrier(void) { return repeat(aw_message_barrier); }

static uint32_t spawner_cycles;

/* Node 1 has nothing else to do. */
static uint32_t thread_start(void) {
  uint32_t start = 0;
  if (self == 0) {
    for (int i = 0; i < 10; i++) settle();
    start = now();
    aw_thread_t thread = aw_spawn(1, note_thread, NULL);
    spawner_cycles = now() - start - 1;
    aw_join(thread);
  }
  aw_barrier();
  return until_ended(start);
}

static uint32_t spawn_call(void) { return thread_start(), spawner_cycles; }

static size_t copy_bytes;
static void *(*copier)(void *, const void *, size_t);

static void *by_messages(void *to, const void *from, size_t bytes) {
  return aw_copy(to, from, bytes), to;
}

/* From node 0's slice, just written, to node 1's, which then reads every line. */
static uint32_t copy(void) {
  char *from = slices[0], *to = slices[1];
  uint32_t start = 0;
  if (self == 0) {
    memset(from, 1, copy_bytes);
    start = now();
    copier(to, from, copy_bytes);
    aw_send(1, note_time, NULL, 0);
  } else if (self == 1) {
    while (!ended) continue;
    for (size_t i = 0; i < copy_bytes; i += AW_LINE_BYTES) *(volatile char *)&to[i];
    ended = now();
  }
  return until_ended(start);
}

int main(void) {
  self = aw_node();
#ifdef ONLY_BARRIERS
  report("memoryBarrier", memory_barrier);
  report("messageBarrier", message_barrier);
  return 0;
#endif
  if (self < 2) slices[self] = aw_shared_alloc(4 * KIB);
  report("nullSend", null_send);
  report("singleSend", single_send);
  report("calledSend", called_send);
  report("nullReceive", null_receive);
  report("latency", latency);
  report("dma", dma);
  report("dirtyDma", dirty_dma);
  report("sendBlock", send_block);
  report("threadStart", thread_start);
  report("spawnCall", spawn_call);
  for (copy_bytes = 256; copy_bytes <= 4 * KIB; copy_bytes *= 16) {
    copier = memcpy;
    report(copy_bytes == 256 ? "shortMemcpy" : "longMemcpy", copy);
    copier = by_messages;
    report(copy_bytes == 256 ? "shortCopy" : "longCopy", copy);
  }
}
