/*
 * EM3D's problem: an irregular graph whose vertices are values of the electric or the magnetic
 * field. Each step updates one field from the other, and then the reverse. The graph is a function
 * of the macros alone, so every machine solves the same one.
 */

#ifndef EM3D_H
#define EM3D_H

#include "kernel.h"

#ifndef VERTICES
#define VERTICES 128 /* in each field */
#endif
#ifndef DEGREE
#define DEGREE 5
#endif
#ifndef STEPS
#define STEPS 2
#endif
#ifndef FAR
#define FAR 20 /* the percentage of edges that may leave their vertex's group */
#endif
#ifndef REACH
#define REACH 32 /* how many vertices away those may end */
#endif

#define GROUP 8

enum { ELECTRIC, MAGNETIC, FIELDS };

static inline int32_t initial_value(int field, uint32_t vertex) {
  return scramble(FIELDS * vertex + field) >> 16;
}

static inline uint32_t edge_noise(int field, uint32_t vertex, int edge) {
  return scramble(~((FIELDS * vertex + field) * DEGREE + edge));
}

/* The vertex of the other field that an edge reads. */
static inline uint32_t edge_source(int field, uint32_t vertex, int edge) {
  uint32_t noise = edge_noise(field, vertex, edge), place = noise >> 16;
  if ((noise & 0xff) * 100 >= FAR * 256) return (vertex / GROUP * GROUP + place % GROUP) % VERTICES;
  return (vertex + VERTICES - REACH % VERTICES + place % (2 * REACH + 1)) % VERTICES;
}

static inline uint32_t edge_weight(int field, uint32_t vertex, int edge) {
  return edge_noise(field, vertex, edge) >> 8 & 0xff;
}

/* `sum` is that of each edge's weight times its source's value. It may wrap. */
static inline int32_t updated(int32_t value, uint32_t sum) { return value - ((int32_t)sum >> 12); }

static inline uint32_t checksum_term(int field, uint32_t vertex, int32_t value) {
  return value * (scramble(FIELDS * vertex + field) | 1);
}

/* One node's solution of the whole problem, in private memory. */
static inline void solve_alone(int32_t values[FIELDS][VERTICES]) {
  for (int field = 0; field < FIELDS; field++) {
    for (uint32_t v = 0; v < VERTICES; v++) values[field][v] = initial_value(field, v);
  }
  for (int half = 0; half < FIELDS * STEPS; half++) {
    int field = half % FIELDS;
    for (uint32_t v = 0; v < VERTICES; v++) {
      uint32_t sum = 0;
      for (int edge = 0; edge < DEGREE; edge++) {
        sum += edge_weight(field, v, edge) * values[!field][edge_source(field, v, edge)];
      }
      values[field][v] = updated(values[field][v], sum);
    }
  }
}

#endif
