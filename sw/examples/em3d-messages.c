/*
 * EM3D with messages: all values are private, and a node sends its own to the nodes that read them.
 * --cflags=-DBULK sends each neighbour's as one block, and -DPOLLING takes messages by polling.
 */

#include "em3d.h"

#include <stdlib.h>

struct edge {
  _Alignas(8) const int32_t *source;
  uint32_t weight;
};

/* The vertices that another node reads, in order, and where its copy of the first one is. */
struct export {
  uint32_t count, *vertices;
  int32_t *copies;
};

/* Each node but the last has `each` vertices. This one has `first` to `end` - 1. */
static uint32_t each, first, end;
static int32_t values[FIELDS][VERTICES], copies[FIELDS][VERTICES];
static struct edge *edges[FIELDS];
static struct export *exports[FIELDS];
/* Values that this node needs after each update of a field, and those that it has had in all. */
static uint32_t imports[FIELDS];
static volatile uint32_t received, subscribed;

static void confirm(int from, const uint32_t *words, int count) {
  (void)from, (void)words, (void)count;
  subscribed++;
}

static void subscribe(int from, const uint32_t *words, int count) {
  struct export *export = &exports[words[0]][from];
  (void)count;
  if (export->count == 0) {
    export->vertices = malloc(each * sizeof *export->vertices);
    export->copies = (int32_t *)words[2];
  }
  export->vertices[export->count++] = words[1];
  aw_send(from, confirm, NULL, 0);
}

/* Copies are in the order of their vertices, so those from one node lie together. */
static void build_graph(int field) {
  static int32_t *places[VERTICES];
  const int other = !field;
  for (uint32_t v = 0; v < VERTICES; v++) places[v] = NULL;
  for (uint32_t v = first; v < end; v++) {
    for (int edge = 0; edge < DEGREE; edge++) {
      uint32_t source = edge_source(field, v, edge);
      places[source] = &values[other][source];
    }
  }
  for (uint32_t v = 0; v < VERTICES; v++) {
    if (!places[v] || (v >= first && v < end)) continue;
    places[v] = &copies[other][imports[other]++];
    *places[v] = initial_value(other, v);
    aw_send(v / each, subscribe, (uint32_t[]){other, v, (uintptr_t)places[v]}, 3);
  }

  struct edge *next = edges[field] = malloc((end - first) * DEGREE * sizeof *next);
  for (uint32_t v = first; v < end; v++) {
    values[field][v] = initial_value(field, v);
    for (int edge = 0; edge < DEGREE; edge++) {
      *next++ = (struct edge){places[edge_source(field, v, edge)], edge_weight(field, v, edge)};
    }
  }
}

static void update(int field) {
  const struct edge *next = edges[field];
  for (uint32_t v = first; v < end; v++) {
    uint32_t sum = 0;
    for (int edge = 0; edge < DEGREE; edge++, next++) sum += next->weight * *next->source;
    values[field][v] = updated(values[field][v], sum);
  }
}

#ifdef BULK

#define METHOD "bulk transfer"

static void count_block(int from, const uint32_t *words, int count) {
  (void)from, (void)count;
  received += words[0];
}

static void send_values(int node, const struct export *export, const int32_t *own) {
  static int32_t block[VERTICES];
  for (uint32_t i = 0; i < export->count; i++) block[i] = own[export->vertices[i]];
  aw_send_block(node, export->copies, block, export->count * sizeof *block, count_block,
                &export->count, 1);
}

#else

#define METHOD "messages"

/* The first word says where the others go. */
static void store_values(int from, const uint32_t *words, int count) {
  int32_t *to = (int32_t *)words[0];
  (void)from;
  for (int i = 1; i < count; i++) *to++ = words[i];
  received += count - 1;
}

static void send_values(int node, const struct export *export, const int32_t *own) {
  for (uint32_t sent = 0; sent < export->count;) {
    uint32_t words[AW_MESSAGE_WORDS];
    int count = 0;
    words[count++] = (uintptr_t) & export->copies[sent];
    while (count < AW_MESSAGE_WORDS && sent < export->count) {
      words[count++] = own[export->vertices[sent++]];
    }
    aw_send(node, store_values, words, count);
    /* The network holds little, so nodes that all send without polling would jam it. */
    while (aw_poll()) continue;
  }
}

#endif

/* The barrier keeps a node from overwriting copies that a slower one has yet to read. */
static void solve(void) {
  uint32_t expected = 0;
  for (int half = 0, nodes = aw_nodes(); half < FIELDS * STEPS; half++) {
    int field = half % FIELDS;
    update(field);
    for (int node = 0; node < nodes; node++) {
      if (exports[field][node].count > 0) send_values(node, &exports[field][node], values[field]);
    }
    aw_await(&received, expected += imports[field]);
    aw_message_barrier();
  }
}

static uint32_t smaller(uint32_t a, uint32_t b) { return a < b ? a : b; }

int main(void) {
  each = (VERTICES + aw_nodes() - 1) / aw_nodes();
  first = smaller(aw_node() * each, VERTICES);
  end = smaller(first + each, VERTICES);
  for (int field = 0; field < FIELDS; field++) {
    exports[field] = calloc(aw_nodes(), sizeof(struct export));
  }
  aw_message_barrier();
  for (int field = 0; field < FIELDS; field++) build_graph(field);
  aw_await(&subscribed, imports[ELECTRIC] + imports[MAGNETIC]);

  struct stopwatch start = start_together();
#ifdef POLLING
  aw_atomic_begin();
  solve();
  aw_atomic_end();
#else
  solve();
#endif
  struct stopwatch time = since(start);

  static int32_t expected[FIELDS][VERTICES];
  uint32_t wrong = 0, sum = 0;
  if (CHECK) solve_alone(expected);
  for (int field = 0; field < FIELDS; field++) {
    for (uint32_t v = first; v < end; v++) {
      wrong += CHECK && values[field][v] != expected[field][v];
      sum += checksum_term(field, v, values[field][v]);
    }
  }
  return conclude("EM3D by " METHOD, time, wrong, sum);
}
