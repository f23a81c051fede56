/* Every node reads many lines, one node rewrites them, and all must see the new values. */

#include <alewife.h>
#include <alewife/directory.h>

#define LINES 24
#define ROUNDS 6

AW_SHARED static volatile struct {
  _Alignas(AW_LINE_BYTES) int value;
} lines[LINES];

static volatile int requests;

static void count_request(void *line, int node, int is_write) { requests++; }

int main(void) {
  for (int round = 1; round <= ROUNDS; round++) {
#ifdef WATCH
    /* These changes race with the other nodes' requests. */
    for (int i = 0; aw_node() == 0 && i < LINES; i += 3) {
      aw_directory_watch(&lines[i], round % 2 ? count_request : 0);
    }
#endif
    for (int i = 0; i < LINES; i++) {
      if ((i + round) % aw_nodes() == aw_node()) lines[i].value = round;
    }
    aw_barrier();
    for (int i = 0; i < LINES; i++) {
      /* The last node never reads, so only a broadcast invalidates it. */
      if (aw_node() < aw_nodes() - 1 && lines[i].value != round) return 1;
    }
    aw_barrier();
  }
#ifdef WATCH
  if (aw_node() == 0 && requests == 0) return 2;
#endif
  return 0;
}
