/*
 * Gravity between all pairs of bodies in a plane, in fixed point. Every node reads every body in
 * each step, so this is the example that overflows a directory's pointers.
 *
 * Change the problem with, for example, --cflags="-DBODIES=256 -DSTEPS=4".
 */

#include "kernel.h"

#ifndef BODIES
#define BODIES 24
#endif
#ifndef STEPS
#define STEPS 2
#endif

/* It keeps close bodies from flinging each other away. */
#define SOFTENING 4096

typedef struct {
  _Alignas(8) int32_t x;
  int32_t y;
} vector;

static struct spread places;

static vector first_place(uint32_t body) {
  return (vector){scramble(2 * body) >> 18, scramble(2 * body + 1) >> 18};
}

static uint32_t mass(uint32_t body) { return (1 + body % 4) << 26; }

/* Changes a body's velocity, and returns its next place. In a plane, gravity falls as 1 / r. */
static vector move(uint32_t body, vector *velocity, const vector all[BODIES]) {
  const vector here = all[body];
  int32_t pull_x = 0, pull_y = 0;
  for (uint32_t other = 0; other < BODIES; other++) {
    int32_t dx = all[other].x - here.x, dy = all[other].y - here.y;
    uint32_t square = ((uint32_t)dx * dx + (uint32_t)dy * dy) / 256;
    int32_t strength = mass(other) / (square + SOFTENING);
    pull_x += strength * dx >> 10;
    pull_y += strength * dy >> 10;
  }
  velocity->x += pull_x / BODIES >> 6;
  velocity->y += pull_y / BODIES >> 6;
  return (vector){here.x + velocity->x, here.y + velocity->y};
}

/* Each node starts with its own, so that they do not all ask one home at once. */
static void gather(vector all[BODIES]) {
  for (uint32_t i = places.first; i < BODIES; i++) all[i] = *ITEM(vector, &places, i);
  for (uint32_t i = 0; i < places.first; i++) all[i] = *ITEM(vector, &places, i);
}

static uint32_t count_wrong(void) {
  static vector alone[2][BODIES], velocities[BODIES];
  uint32_t wrong = 0;
  for (uint32_t i = 0; i < BODIES; i++) alone[0][i] = first_place(i);
  for (int step = 0; step < STEPS; step++) {
    for (uint32_t i = 0; i < BODIES; i++) {
      alone[(step + 1) % 2][i] = move(i, &velocities[i], alone[step % 2]);
    }
  }
  for (uint32_t i = 0; i < BODIES; i++) {
    vector found = *ITEM(vector, &places, i), expected = alone[STEPS % 2][i];
    wrong += found.x != expected.x || found.y != expected.y;
  }
  return wrong;
}

int main(void) {
  static vector all[BODIES], velocities[BODIES];
  spread(&places, BODIES, sizeof(vector));
  for (uint32_t i = places.first; i < places.end; i++) *ITEM(vector, &places, i) = first_place(i);

  struct stopwatch start = start_together();
  for (int step = 0; step < STEPS; step++) {
    gather(all);
    aw_barrier();
    for (uint32_t i = places.first; i < places.end; i++) {
      *ITEM(vector, &places, i) = move(i, &velocities[i], all);
    }
    aw_barrier();
  }
  struct stopwatch time = since(start);

  uint32_t sum = 0;
  for (uint32_t i = places.first; i < places.end; i++) {
    vector found = *ITEM(vector, &places, i);
    sum += scramble(found.x ^ scramble(found.y + i));
  }
  return conclude("N-body", time, CHECK && aw_node() == 0 ? count_wrong() : 0, sum);
}
