/*
 * Stockham's fast Fourier transform in fixed point. In each stage a node computes its own part of
 * one array from two distant parts of the other. The signal is an impulse and three tones, so its
 * spectrum is known.
 *
 * Change the problem with, for example, --cflags=-DPOINTS=2048.
 */

#include <stdlib.h>

#include "kernel.h"

#ifndef POINTS
#define POINTS 256
#endif
_Static_assert(POINTS >= 16 && POINTS <= 16384 && (POINTS & (POINTS - 1)) == 0,
               "POINTS must be a power of two from 16 to 16384");

/* Numbers have 30 bits of fraction. */
#define ONE (1 << 30)
#define IMPULSE (ONE / 4)
#define TONES 3
/* What rounding can add to a bin: the error of the roots grows with their number. */
#define TOLERANCE (64 + POINTS / 4)

typedef struct {
  _Alignas(8) int32_t re;
  int32_t im;
} point;

static const struct {
  uint32_t bin;
  int32_t level;
} tones[TONES] = {{1, ONE / 4}, {POINTS / 3, ONE / 8}, {POINTS - 5, ONE / 16}};

static struct spread arrays[2];
/* Powers of the first root of unity, clockwise. */
static point roots[POINTS];

static point times(point a, point b) {
  return (point){((int64_t)a.re * b.re - (int64_t)a.im * b.im + ONE / 2) >> 30,
                 ((int64_t)a.re * b.im + (int64_t)a.im * b.re + ONE / 2) >> 30};
}

static void find_roots(void) {
  const double angle = 8 * __builtin_atan(1) / POINTS;
  const point step = {__builtin_cos(angle) * ONE + 0.5, -(__builtin_sin(angle) * ONE + 0.5)};
  const uint32_t quarter = POINTS / 4;
  roots[0] = (point){ONE, 0};
  for (uint32_t i = 1; i < quarter; i++) roots[i] = times(roots[i - 1], step);
  for (uint32_t i = quarter; i < POINTS; i++) {
    roots[i] = (point){roots[i - quarter].im, -roots[i - quarter].re};
  }
}

static point sample(uint32_t time) {
  point sum = {time == 0 ? IMPULSE : 0, 0};
  for (int i = 0; i < TONES; i++) {
    point wave = times(roots[-tones[i].bin * time % POINTS], (point){tones[i].level, 0});
    sum = (point){sum.re + wave.re, sum.im + wave.im};
  }
  return sum;
}

/* Joins transforms of `length` points in pairs. It halves them, so that nothing overflows. */
static void stage(const struct spread *from, const struct spread *to, uint32_t length) {
  const uint32_t stride = POINTS / 2 / length;
  for (uint32_t i = to->first; i < to->end; i++) {
    uint32_t even = (i & -2 * length) / 2 + (i & (length - 1)), odd = even + POINTS / 2;
    point a = *ITEM(point, from, even);
    point b = times(*ITEM(point, from, odd), roots[i * stride % POINTS]);
    *ITEM(point, to, i) = (point){(a.re + b.re) >> 1, (a.im + b.im) >> 1};
  }
}

static int32_t expected_level(uint32_t bin) {
  int32_t level = IMPULSE / POINTS;
  for (int i = 0; i < TONES; i++) level += tones[i].bin == bin ? tones[i].level : 0;
  return level;
}

int main(void) {
  struct spread *from = &arrays[0], *to = &arrays[1];
  spread(from, POINTS, sizeof(point));
  spread(to, POINTS, sizeof(point));
  find_roots();
  for (uint32_t i = from->first; i < from->end; i++) *ITEM(point, from, i) = sample(i);

  struct stopwatch start = start_together();
  for (uint32_t length = 1; length < POINTS; length *= 2) {
    stage(from, to, length);
    struct spread *done = to;
    to = from;
    from = done;
    aw_barrier();
  }
  struct stopwatch time = since(start);

  uint32_t wrong = 0, sum = 0;
  for (uint32_t bin = from->first; bin < from->end; bin++) {
    point found = *ITEM(point, from, bin);
    wrong += abs(found.re - expected_level(bin)) > TOLERANCE || abs(found.im) > TOLERANCE;
    sum += scramble(found.re ^ scramble(found.im + bin));
  }
  return conclude("FFT", time, wrong, sum);
}
