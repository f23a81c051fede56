/*
 * Red-black successive over-relaxation in fixed point. Each node has a band of the grid's rows, and
 * updates it in place, one colour at a time. Node 0 then solves the grid alone and compares.
 *
 * Change the problem with, for example, --cflags="-DROWS=256 -DCOLUMNS=64 -DSWEEPS=4".
 */

#include "kernel.h"

/* Both include the edges, which keep their values. */
#ifndef ROWS
#define ROWS 64
#endif
#ifndef COLUMNS
#define COLUMNS 16
#endif
#ifndef SWEEPS
#define SWEEPS 2
#endif

typedef int32_t row[COLUMNS];

static struct spread grid;

static void fill(int32_t *cells, uint32_t y) {
  for (uint32_t x = 0; x < COLUMNS; x++) cells[x] = scramble(y * COLUMNS + x) >> 12;
}

/* Moves every other cell one and a half times the way to its neighbours' mean. */
static void relax(const int32_t *above, int32_t *here, const int32_t *below, uint32_t parity) {
  for (uint32_t x = 1 + parity % 2; x < COLUMNS - 1; x += 2) {
    int32_t error = above[x] + below[x] + here[x - 1] + here[x + 1] - 4 * here[x];
    here[x] += error * 3 >> 3;
  }
}

static int32_t *cells(uint32_t y) { return *ITEM(row, &grid, y); }

static uint32_t count_wrong(void) {
  static row alone[ROWS];
  uint32_t wrong = 0;
  for (uint32_t y = 0; y < ROWS; y++) fill(alone[y], y);
  for (uint32_t half = 0; half < 2 * SWEEPS; half++) {
    for (uint32_t y = 1; y < ROWS - 1; y++) relax(alone[y - 1], alone[y], alone[y + 1], y + half);
  }
  for (uint32_t y = 0; y < ROWS; y++) {
    const int32_t *found = cells(y);
    for (uint32_t x = 0; x < COLUMNS; x++) wrong += found[x] != alone[y][x];
  }
  return wrong;
}

int main(void) {
  spread(&grid, ROWS, sizeof(row));
  for (uint32_t y = grid.first; y < grid.end; y++) fill(cells(y), y);

  const uint32_t first = grid.first ?: 1, end = grid.end - (grid.end == ROWS);
  struct stopwatch start = start_together();
  for (uint32_t half = 0; half < 2 * SWEEPS; half++) {
    for (uint32_t y = first; y < end; y++) relax(cells(y - 1), cells(y), cells(y + 1), y + half);
    aw_barrier();
  }
  struct stopwatch time = since(start);

  uint32_t sum = 0;
  for (uint32_t y = grid.first; y < grid.end; y++) {
    const int32_t *found = cells(y);
    for (uint32_t x = 0; x < COLUMNS; x++) sum += found[x] * (2 * (y * COLUMNS + x) + 1);
  }
  return conclude("SOR", time, CHECK && aw_node() == 0 ? count_wrong() : 0, sum);
}
