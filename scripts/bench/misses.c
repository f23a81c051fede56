/* Miss penalties on an idle 4 x 4 mesh. Each line of output is a name, a tab and a cycle count. */

#include <alewife.h>
#include <stdio.h>

#define HOME 5
#define NEIGHBOUR 6
#define NOBODY -1
/* The first tries warm the instruction caches. */
#define TRIES 3
/* Long enough for any one access, and for a barrier's last packets. */
#define QUIET_CYCLES 1500

/* All but NEIGHBOUR, nearest to the home first. The home itself needs no pointer, and is last. */
static const int others[] = {1, 4, 9, 0, 2, 8, 10, 7, 13, 3, 11, 12, 14, 15, HOME};

struct cost {
  uint32_t access, handler;
};

AW_SHARED static volatile uint32_t *volatile line;
AW_SHARED static volatile struct cost found;

static inline uint32_t now(void) {
  uint32_t cycles;
  __asm__ volatile("lda [%1] %2, %0" : "=r"(cycles) : "r"(AW_COUNTER_CYCLES), "i"(AW_ASI_IO));
  return cycles;
}

/* Waits, and returns for how long an interrupt had the processor meanwhile. */
static __attribute__((noinline)) uint32_t watch_clock(uint32_t cycles) {
  uint32_t start = now(), last = start, least = -1, most = 0;
  while (last - start < cycles) {
    uint32_t gap = now() - last;
    last += gap;
    if (gap > most) most = gap;
    if (gap < least && last - start > gap) least = gap;
  }
  return most - least;
}

static __attribute__((noinline)) uint32_t timed(volatile uint32_t *word, int writes) {
  uint32_t start = now();
  if (writes) *word = 1;
  else (void)*word;
  return now() - start;
}

/* One node's access to a new line, after an owner has written it or some of the others have read
 * it. */
static struct cost measure(int node, int writes, int owner, int readers) {
  static volatile uint32_t *next;
  const int self = aw_node();
  if (!next) next = line;
  for (int try = 0; try < TRIES; try++, next += AW_LINE_BYTES / 4) {
    volatile uint32_t *word = next;
    if (self == owner) *word = 1;
    for (int i = 0; i < readers; i++) {
      if (self == others[i]) (void)*word;
    }
    aw_barrier();
    watch_clock(self == node ? QUIET_CYCLES / 2 : QUIET_CYCLES / 4);
    uint32_t handler = self == HOME && node != HOME ? watch_clock(QUIET_CYCLES) : 0;
    if (self == node) {
      uint32_t miss = timed(word, writes), hit = timed(word, writes);
      watch_clock(QUIET_CYCLES / 4);
      found.access = miss - hit;
    }
    if (self == HOME) found.handler = handler;
    aw_barrier();
  }
  return self == 0 ? found : (struct cost){0, 0};
}

/* The longest that any access takes while every node stores, or loads and stores, to one line. */
static uint32_t worst_wait(int with_loads) {
  AW_SHARED static uint32_t worst[16];
  volatile uint32_t *word = line - AW_LINE_BYTES / 4;
  uint32_t longest = 0, noise = aw_node();
  timed(word, 0);
  aw_barrier();
  for (uint32_t start = now(); now() - start < 60000;) {
    noise = noise * 1664525 + 1013904223;
    uint32_t cycles = timed(word, !with_loads || noise >> 30 == 0);
    if (cycles > longest) longest = cycles;
  }
  worst[aw_node()] = longest;
  aw_barrier();
  for (int node = 0; node < 16 && aw_node() == 0; node++) {
    if (worst[node] > longest) longest = worst[node];
  }
  return longest;
}

static void report(const char *name, uint32_t cycles) {
  if (aw_node() == 0) printf("%s\t%u\n", name, (unsigned)cycles);
}

int main(void) {
  /* Past the first part of the cache, where the handler's own data lies. */
  if (aw_node() == HOME) line = (uint32_t *)aw_shared_alloc(65536) + 12288;
  aw_barrier();
  report("local", measure(HOME, 0, NOBODY, 0).access);
  report("remote", measure(NEIGHBOUR, 0, NOBODY, 0).access);
  report("three-party", measure(NEIGHBOUR, 0, others[0], 0).access);
  report("overflow", measure(NEIGHBOUR, 0, NOBODY, 5).handler);
  for (int readers = 0; readers < 16; readers++) {
    char name[16];
    snprintf(name, sizeof name, "write-%d", readers);
    report(name, measure(NEIGHBOUR, 1, NOBODY, readers).access);
  }
  report("stores", worst_wait(0));
  report("mixed", worst_wait(1));
  return 0;
}
