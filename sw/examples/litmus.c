/*
 * Litmus tests of sequential consistency. Each shape runs again and again, with random delays,
 * homes and cache contents, until it has shown every outcome that some interleaving allows. Any
 * other outcome is a failure. A shape with more threads than the machine has nodes is left out.
 */

#include <alewife.h>
#include <stdio.h>

#ifndef LEAST_ROUNDS
#define LEAST_ROUNDS 50
#endif
#ifndef MOST_ROUNDS
#define MOST_ROUNDS 4000
#endif

#define THREADS 4
/* Each of a shape's loads puts what it saw in its own two bits of the outcome. */
#define OUTCOMES 256

/* "x1" stores 1 in x, and "xa" to "xd" load x into a part of the outcome. `last` follows them all.
 */
static const struct shape {
  const char *name, *threads[THREADS], *last;
} shapes[] = {
    {"store buffering", {"x1ya", "y1xb"}, ""},
    {"message passing", {"x1y1", "yaxb"}, ""},
    {"load buffering", {"xay1", "ybx1"}, ""},
    {"2+2W", {"x1y2", "y1x2"}, "xayb"},
    {"R", {"x1y1", "y2xa"}, "yb"},
    {"S", {"x2y1", "yax1"}, "xb"},
    {"WRC", {"x1", "xay1", "ybxc"}, ""},
    {"IRIW", {"x1", "y1", "xayb", "ycxd"}, ""},
    {"CoRR", {"x1", "xaxb"}, ""},
    {"CoRW", {"xax1", "x2"}, "xb"},
    {"CoWR", {"x1xa", "x2"}, "xb"},
    {"CoWW", {"x1x2", "xa"}, "xb"},
};

typedef volatile struct { _Alignas(AW_LINE_BYTES) uint32_t value; } line;

/* The first few nodes each offer a home for x and one for y. */
AW_SHARED static line *offered[THREADS];
AW_SHARED static line results[THREADS], finished;

static line *homes[THREADS];
static uint8_t allowed[OUTCOMES], seen[OUTCOMES];

static int is_load(const char *step) { return step[1] >= 'a'; }
static uint32_t part(const char *load, uint32_t value) { return value << 2 * (load[1] - 'a'); }

/* Marks the outcome of every interleaving of what the threads have left to do. */
static void interleave(const char *next[THREADS], const char *last, uint32_t memory[2],
                       uint32_t outcome) {
  int ended = 1;
  for (int i = 0; i < THREADS; i++) {
    const char *step = next[i];
    if (!step || !*step) continue;
    uint32_t after[2] = {memory[0], memory[1]}, *word = &after[*step - 'x'];
    if (!is_load(step)) *word = step[1] - '0';
    next[i] += 2;
    interleave(next, last, after, outcome | (is_load(step) ? part(step, *word) : 0));
    next[i] = step;
    ended = 0;
  }
  if (!ended) return;
  for (; *last; last += 2) outcome |= part(last, memory[*last - 'x']);
  allowed[outcome] = 1;
}

static uint32_t noise(void) {
  static uint32_t state;
  state = state * 1664525 + 1013904223 + 2 * aw_node() * 0x9e3779b1u;
  return state >> 16;
}

static void delay(uint32_t turns) {
  while (turns-- > 0) __asm__ volatile("");
}

/* A round stores `base` plus 1 or 2, so whatever an earlier round left counts as 0. */
static uint32_t run(const char *step, line *const variables[2], uint32_t base, uint32_t pause) {
  uint32_t outcome = 0;
  for (; *step; step += 2) {
    line *variable = variables[*step - 'x'];
    if (is_load(step)) {
      uint32_t value = variable->value;
      outcome |= part(step, value > base ? value - base : 0);
    } else {
      variable->value = base + step[1] - '0';
    }
    delay(pause);
  }
  return outcome;
}

static void disturb(line *variable) {
  uint32_t choice = noise() % 8;
  if (choice < 4) (void)variable->value;
  if (choice == 4) aw_prefetch_for_write((const void *)variable);
  if (choice == 5) __asm__ volatile("flush %0" : : "r"(variable) : "memory");
}

/* Returns the outcome on node 0. */
static uint32_t play_round(const struct shape *shape, uint32_t threads, uint32_t players) {
  static uint32_t round;
  const uint32_t node = aw_node(), base = 4 * ++round, placing = round * 0x9e3779b1u >> 16;
  const uint32_t thread = node < players ? (node + (placing >> 8)) % players : THREADS;
  line *const variables[2] = {&homes[placing % players][0], &homes[(placing >> 4) % players][1]};
  const uint32_t skew = noise() % 96, pause = noise() % 2 ? noise() % 64 : 0;

  for (int i = 0; i < 2 && node < players; i++) disturb(variables[i]);
  aw_barrier();
  if (thread < threads) {
    delay(skew);
    results[thread].value = run(shape->threads[thread], variables, base, pause);
  }
  aw_barrier();
  if (node != 0) return 0;
  uint32_t outcome = run(shape->last, variables, base, 0);
  for (uint32_t i = 0; i < threads; i++) outcome |= results[i].value;
  return outcome;
}

static uint32_t count_allowed(const struct shape *shape) {
  struct shape rest = *shape;
  uint32_t count = 0;
  for (int i = 0; i < OUTCOMES; i++) allowed[i] = seen[i] = 0;
  interleave(rest.threads, rest.last, (uint32_t[2]){0, 0}, 0);
  for (int i = 0; i < OUTCOMES; i++) count += allowed[i];
  return count;
}

/* Node 0 keeps the score, and returns whether the shape failed. */
static int try_shape(const struct shape *shape, uint32_t players) {
  const uint32_t number = shape - shapes + 1, scoring = aw_node() == 0;
  uint32_t threads = 0, shown = 0, forbidden = 0, rounds = 0;
  while (threads < THREADS && shape->threads[threads]) threads++;
  if (threads > players) return 0;

  const uint32_t possible = scoring ? count_allowed(shape) : 0;
  while (finished.value != number) {
    for (int i = 0; i < 10; i++, rounds++) {
      uint32_t outcome = play_round(shape, threads, players);
      if (outcome >= OUTCOMES || !allowed[outcome]) forbidden++;
      else if (!seen[outcome]) shown += seen[outcome] = 1;
    }
    int enough = rounds >= MOST_ROUNDS || (rounds >= LEAST_ROUNDS && shown == possible);
    if (scoring && enough) finished.value = number;
    aw_barrier();
  }
  if (!scoring) return 0;
  printf("%s: %u of %u allowed outcomes and %u forbidden in %u rounds\n", shape->name,
         (unsigned)shown, (unsigned)possible, (unsigned)forbidden, (unsigned)rounds);
  return forbidden > 0 || shown < possible;
}

int main(void) {
  const uint32_t players = aw_nodes() < THREADS ? aw_nodes() : THREADS;
  int failed = 0;
  if (aw_node() < THREADS) offered[aw_node()] = aw_shared_alloc(2 * sizeof(line));
  aw_barrier();
  for (uint32_t i = 0; i < players; i++) homes[i] = offered[i];
  for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++)
    failed |= try_shape(&shapes[i], players);
  if (aw_node() == 0) puts(failed ? "FAIL" : "PASS");
  return failed;
}
