/* A ball goes to and fro between the first node and the last, as an active message. */

#include <alewife.h>
#include <stdio.h>

#define ROUNDS 100

static volatile uint32_t finished;

/* It runs as an interrupt, so the last node plays on though its main has returned. */
static void hit(int from, const uint32_t *words, int count) {
  uint32_t strokes = words[0] + 1;
  if (strokes < 2 * ROUNDS) aw_send(from, hit, &strokes, count);
  else finished = strokes;
}

int main(void) {
  if (aw_node() != 0) return 0;
  uint32_t strokes = 0, start = aw_cycles();
  aw_send(aw_nodes() - 1, hit, &strokes, 1);
  aw_await(&finished, 1);
  uint32_t cycles = aw_cycles() - start;

  int right = finished == 2 * ROUNDS;
  printf("%s: %d round trips of %u cycles\n", right ? "PASS" : "FAIL", ROUNDS,
         (unsigned)(cycles / ROUNDS));
  return !right;
}
