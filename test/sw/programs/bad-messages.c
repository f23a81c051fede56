/* Node 0 does what -DMISTAKE says. The other node is there to be sent to. */

#include <alewife.h>

static uint32_t words[16], never;
AW_SHARED static volatile uint32_t gate;

void nothing(int from, const uint32_t *received, int count) {}
void stuck(int from, const uint32_t *received, int count) { aw_take(&gate); }
void impatient(int from, const uint32_t *received, int count) { aw_await(&never, 1); }

/* The first handler never ends, so all that follows has to be buffered. */
void flood_stuck_node(void) {
  aw_send(1, stuck, NULL, 0);
  for (;;) aw_send(1, nothing, words, 12);
}

int main(void) {
  if (aw_node() != 0) return 0;
  aw_set_empty(&gate);
  MISTAKE;
  aw_await(&never, 1);
}
