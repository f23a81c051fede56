/* A user program that leans on the kernel: messages, deep stacks, fresh pages and a shootdown. */

#include <alewife.h>
#include <alewife/fugu.h>
#include <stdio.h>

#ifndef ROUNDS
#define ROUNDS 40
#endif
#define LONGEST 40
/* Every word that this program makes has these top bits. */
#define MARK 0x5ec00000

AW_SHARED static volatile struct { _Alignas(AW_PAGE_BYTES) uint32_t round; } page;

static _Alignas(256) uint32_t outgoing[LONGEST], incoming[1 + LONGEST];

__attribute__((noinline)) static uint32_t scramble(uint32_t value, int depth) {
  volatile uint32_t kept = value;
  return depth == 0 ? value : (scramble(value * 69069 + 1, depth - 1) ^ kept) % 0x100000;
}

static int length_in(int round) { return 1 + round * 7 % LONGEST; }

/* Each node sends to the next, and then computes before it looks for its own message. */
static int exchange(int round) {
  int before = (aw_node() + aw_nodes() - 1) % aw_nodes(), from;
  uint32_t own = MARK | scramble(round + aw_node(), 12);
  for (int i = 0; i < length_in(round); i++) outgoing[i] = own ^ i;
  fugu_send((aw_node() + 1) % aw_nodes(), outgoing, length_in(round));

  uint32_t expected = MARK | scramble(round + before, 12);
  while ((from = fugu_receive(incoming, 1 + LONGEST)) < 0) continue;
  int wrong = from != before;
  for (int i = 0; i < length_in(round); i++) wrong |= incoming[1 + i] != (expected ^ i);
  return wrong;
}

/* Every node has the page in its TLB when one discards it. */
static int renew_page(int round) {
  if (aw_node() == 0) page.round = MARK | round;
  aw_barrier();
  int wrong = page.round != (MARK | (uint32_t)round);
  aw_barrier();
  if (aw_node() == round / 10 % aw_nodes()) fugu_discard(&page);
  aw_barrier();
  wrong |= page.round != 0;
  aw_barrier();
  return wrong;
}

int main(void) {
  int wrong = 0;
  for (int round = 1; round <= ROUNDS; round++) {
    wrong |= exchange(round);
    if (round % (ROUNDS / 2) == 0) wrong |= renew_page(round);
  }
  if (wrong || aw_node() == 0)
    printf("%s after %d rounds on node %d\n", wrong ? "FAIL" : "PASS", ROUNDS, aw_node());
  return wrong;
}
