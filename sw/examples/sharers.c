/* Profiles who fetches a variable, with a handler of our own in its home's directory. */

#include <alewife.h>
#include <alewife/directory.h>
#include <stdio.h>

#define ROUNDS 3

/* It has a line to itself, so that every request is for its sake. */
AW_SHARED static volatile struct { _Alignas(AW_LINE_BYTES) int value; } watched;

static volatile unsigned reads[AW_MAX_NODES], writes[AW_MAX_NODES];

static void count_request(void *line, int node, int is_write) {
  (void)line;
  (is_write ? writes : reads)[node]++;
}

/* The last node writes in each round, and the other even nodes read. */
int main(void) {
  const int writer = aw_nodes() - 1;
  int wrong = 0;
  if (aw_node() == 0) aw_directory_watch(&watched, count_request);
  for (int round = 1; round <= ROUNDS; round++) {
    aw_barrier();
    if (aw_node() == writer) watched.value = round;
    aw_barrier();
    if (aw_node() != writer && aw_node() % 2 == 0) wrong |= watched.value != round;
  }
  aw_barrier();
  if (aw_node() != 0) return wrong;

  for (int node = 0; node < aw_nodes(); node++) {
    printf("node %d: %u reads, %u writes\n", node, reads[node], writes[node]);
    wrong |= reads[node] != (node != writer && node % 2 == 0 ? ROUNDS : 0);
    /* A writer that nobody disturbs keeps the line. */
    wrong |= writes[node] != (node != writer ? 0 : writer == 0 ? 1 : ROUNDS);
  }
  puts(wrong ? "FAIL" : "PASS");
  return wrong;
}
