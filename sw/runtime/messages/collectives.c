/*
 * Barrier, reduction and broadcast on one tree, rooted at node 0. Each climbs the tree and comes
 * back down, so no node is ever more than one operation ahead of its neighbours.
 */

#include "internal.h"

#define FAN 4

/* A word that another node has sent, and how many it has sent so far. */
struct mailbox {
  volatile uint32_t arrivals, value;
  uint32_t taken;
};

static struct mailbox from_child[FAN], from_parent, from_node_0;

static void fill(int from, const uint32_t *words, int count) {
  struct mailbox *mailbox = (struct mailbox *)words[0];
  (void)from, (void)count;
  mailbox->value = words[1];
  mailbox->arrivals++;
}

static void post(uint32_t node, struct mailbox *mailbox, uint32_t value) {
  aw_send(node, fill, (uint32_t[]){(uintptr_t)mailbox, value}, 2);
}

static void post_block(uint32_t node, struct mailbox *mailbox, uint32_t to, const uint32_t *words,
                       size_t count) {
  aw_start_block(node, (void *)to, words, WORD_BYTES * count, fill,
                 (uint32_t[]){(uintptr_t)mailbox, 0}, 2);
}

static inline uint32_t collect(struct mailbox *mailbox) {
  if (mailbox->arrivals == mailbox->taken++) aw_await(&mailbox->arrivals, mailbox->taken);
  return mailbox->value;
}

static uint32_t child(uint32_t i) { return own_node() * FAN + 1 + i; }

static uint32_t child_count(void) {
  uint32_t nodes = read_register(AW_REG_NODES);
  if (child(0) >= nodes) return 0;
  return nodes - child(0) < FAN ? nodes - child(0) : FAN;
}

/* Returns the parent's answer. */
static uint32_t tell_parent(uint32_t value) {
  uint32_t rank = own_node() - 1;
  post(rank / FAN, &from_child[rank % FAN], value);
  return collect(&from_parent);
}

uint32_t aw_reduce(uint32_t value, uint32_t (*combine)(uint32_t, uint32_t)) {
  uint32_t children = child_count();
  for (uint32_t i = 0; i < children; i++) value = combine(value, collect(&from_child[i]));
  if (own_node() != 0) value = tell_parent(value);
  for (uint32_t i = 0; i < children; i++) post(child(i), &from_parent, value);
  return value;
}

/* The barrier has no values to pass, so its handlers do all the work, with messages of no words. */
static volatile uint32_t barriers_passed;

static void release(int from, const uint32_t *words, int count) {
  (void)from, (void)words, (void)count;
  for (uint32_t node = child(0), end = node + child_count(); node < end; node++) {
    aw_send(node, release, NULL, 0);
  }
  barriers_passed++;
}

static void arrive(int from, const uint32_t *words, int count) {
  static uint32_t arrivals;
  if (arrivals++ < child_count()) return;
  arrivals = 0;
  if (own_node() == 0) release(from, words, count);
  else aw_send((own_node() - 1) / FAN, arrive, NULL, 0);
}

void aw_message_barrier(void) {
  uint32_t number = barriers_passed + 1;
  aw_atomic_begin();
  arrive(0, NULL, 0);
  aw_atomic_end();
  aw_await(&barriers_passed, number);
}

/* What climbs the tree is where each node wants the words. The root first gives them to node 0. */
void aw_broadcast(int root, uint32_t *words, size_t count) {
  static struct mailbox from_root;
  uint32_t self = own_node(), children = child_count(), places[FAN];
  check_node("aw_broadcast", root);
  if (count >= AW_SHARED_BASE / WORD_BYTES) __aw_fatal("aw_broadcast was given %u words", count);

  if (root != 0 && self == 0) post(root, &from_node_0, (uintptr_t)words);
  if (root != 0 && self == (uint32_t)root) {
    post_block(0, &from_root, collect(&from_node_0), words, count);
  }
  for (uint32_t i = 0; i < children; i++) places[i] = collect(&from_child[i]);
  if (self != 0) tell_parent((uintptr_t)words);
  else if (root != 0) collect(&from_root);
  for (uint32_t i = 0; i < children; i++) {
    post_block(child(i), &from_parent, places[i], words, count);
  }
  aw_finish_blocks();
}
