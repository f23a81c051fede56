/*
 * EM3D in shared memory: a node updates its own vertices, and follows pointers to read the others.
 * Change the graph with the macros of em3d.h: --cflags="-DVERTICES=1024 -DDEGREE=10", for example.
 */

#include "em3d.h"

#include <stdlib.h>

struct edge {
  _Alignas(8) const int32_t *source;
  uint32_t weight;
};

static struct spread values[FIELDS];
/* Those of this node's vertices, in order. */
static struct edge *edges[FIELDS];

static void build_graph(int field) {
  const struct spread *own = &values[field];
  struct edge *next = edges[field] = malloc((own->end - own->first) * DEGREE * sizeof *next);
  for (uint32_t v = own->first; v < own->end; v++) {
    *ITEM(int32_t, own, v) = initial_value(field, v);
    for (int edge = 0; edge < DEGREE; edge++) {
      uint32_t source = edge_source(field, v, edge);
      *next++ = (struct edge){ITEM(int32_t, &values[!field], source), edge_weight(field, v, edge)};
    }
  }
}

static void update(int field) {
  const struct spread *own = &values[field];
  const struct edge *next = edges[field];
  int32_t *part = (int32_t *)own->origins[aw_node()];
  for (uint32_t v = own->first, end = own->end; v < end; v++) {
    uint32_t sum = 0;
    for (int edge = 0; edge < DEGREE; edge++, next++) sum += next->weight * *next->source;
    part[v] = updated(part[v], sum);
  }
}

static uint32_t count_wrong(void) {
  static int32_t expected[FIELDS][VERTICES];
  uint32_t wrong = 0;
  solve_alone(expected);
  for (int field = 0; field < FIELDS; field++) {
    for (uint32_t v = 0; v < VERTICES; v++) {
      wrong += *ITEM(int32_t, &values[field], v) != expected[field][v];
    }
  }
  return wrong;
}

int main(void) {
  for (int field = 0; field < FIELDS; field++) spread(&values[field], VERTICES, sizeof(int32_t));
  for (int field = 0; field < FIELDS; field++) build_graph(field);

  struct stopwatch start = start_together();
  for (int half = 0; half < FIELDS * STEPS; half++) {
    update(half % FIELDS);
    aw_barrier();
  }
  struct stopwatch time = since(start);

  uint32_t sum = 0;
  for (int field = 0; field < FIELDS; field++) {
    for (uint32_t v = values[field].first; v < values[field].end; v++) {
      sum += checksum_term(field, v, *ITEM(int32_t, &values[field], v));
    }
  }
  return conclude("EM3D", time, CHECK && aw_node() == 0 ? count_wrong() : 0, sum);
}
