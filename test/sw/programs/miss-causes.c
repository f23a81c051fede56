/* Each case has about ROUNDS misses of one kind, and few others. */

#include <alewife.h>
#include <stdint.h>

#define ROUNDS 200
#define CACHE_BYTES 16384

AW_SHARED static volatile struct {
  _Alignas(AW_LINE_BYTES) uint32_t word[AW_LINE_BYTES / 4];
} line;

static volatile char block[5 * CACHE_BYTES];

/* The two nodes' turns are kept apart by the clock, because a lock would have misses of its own. */
static void take_turns(volatile uint32_t *word) {
  for (uint32_t round = 0; round < ROUNDS; round++) {
    while (aw_cycles() < 20000 + 400 * round + 200 * aw_node()) continue;
    *word = round;
  }
}

int main(void) {
  if (aw_node() > 1) return 0;
#if defined TRUE_SHARING
  take_turns(&line.word[1]);
#elif defined FALSE_SHARING
  take_turns(&line.word[aw_node() ? AW_LINE_BYTES / 4 - 1 : 0]);
#elif defined COLD
  for (int i = 0; i < ROUNDS; i++) block[i * AW_LINE_BYTES];
#elif defined LINES
  /* Line 0 is used between the others, so it is never the least recently used. */
  for (int i = 0; i < ROUNDS; i++) block[0], block[(1 + i % (LINES - 1)) * CACHE_BYTES];
#endif
}
