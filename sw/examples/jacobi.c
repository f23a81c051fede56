/*
 * Jacobi relaxation in fixed point: heat spreads over a plate whose edges are held at fixed
 * temperatures. Each node keeps a band of rows in its own shared memory, and reads the two rows
 * that border it from its neighbours. Node 0 then solves the plate alone and compares every cell.
 *
 * Change the problem with, for example, --cflags="-DSIZE=64 -DSWEEPS=20". On hundreds of nodes
 * the check would take far longer than the sweeps, so make the plate narrow: -DSIZE=512 -DCOLUMNS=4.
 */

#include <alewife.h>
#include <stdio.h>

#ifndef SIZE
#define SIZE 16 /* rows inside the edges */
#endif
#ifndef COLUMNS
#define COLUMNS SIZE
#endif
#ifndef SWEEPS
#define SWEEPS 8
#endif

#define SPAN (SIZE + 2)
#define WIDTH (COLUMNS + 2)

/* A temperature, with 16 bits of fraction. */
typedef int32_t fixed;
#define DEGREES(n) ((fixed)(n) << 16)

/* Each sweep reads one copy of every row and writes the other. */
typedef fixed row_pair[2][WIDTH];

/* Where each row lives. The nodes fill it in, and then each keeps the few entries it needs. */
AW_SHARED static row_pair *directory[SPAN];

/* The top edge is hot, and the left edge cools from top to bottom. All else starts at zero. */
static void set_edges(row_pair *row, int y) {
  for (int x = 0; x < (y == 0 ? WIDTH : 1); x++) {
    (*row)[0][x] = (*row)[1][x] = DEGREES(100) / (SPAN - 1) * (SPAN - 1 - y);
  }
}

static void relax(row_pair *const rows[], int first, int end, int sweep) {
  for (int y = first; y < end; y++) {
    const fixed *above = (*rows[y - 1])[sweep % 2];
    const fixed *here = (*rows[y])[sweep % 2];
    const fixed *below = (*rows[y + 1])[sweep % 2];
    fixed *next = (*rows[y])[(sweep + 1) % 2];
    for (int x = 1; x <= COLUMNS; x++) {
      next[x] = (above[x] + below[x] + here[x - 1] + here[x + 1] + 2) >> 2;
    }
  }
}

/* The first row of a node's band. With more nodes than rows, some bands are empty. */
static int band_start(int node) { return 1 + node * SIZE / aw_nodes(); }

static void create_row(int y) {
  row_pair *row = aw_shared_alloc(sizeof(row_pair));
  set_edges(row, y);
  directory[y] = row;
}

/* Returns the cycles that the sweeps took. */
static uint32_t solve_together(void) {
  static row_pair *rows[SPAN];
  int first = band_start(aw_node()), end = band_start(aw_node() + 1);

  for (int y = first; y < end; y++) {
    if (y == 1) create_row(0);
    create_row(y);
    if (y == SIZE) create_row(SIZE + 1);
  }
  aw_barrier();
  if (first < end) {
    for (int y = first - 1; y <= end; y++) rows[y] = directory[y];
  }

  uint32_t start = aw_cycles();
  for (int sweep = 0; sweep < SWEEPS; sweep++) {
    relax(rows, first, end, sweep);
    aw_barrier();
  }
  return aw_cycles() - start;
}

static row_pair *const *solve_alone(void) {
  static row_pair plate[SPAN];
  static row_pair *rows[SPAN];

  for (int y = 0; y < SPAN; y++) {
    rows[y] = &plate[y];
    set_edges(rows[y], y);
  }
  for (int sweep = 0; sweep < SWEEPS; sweep++) relax(rows, 1, SIZE + 1, sweep);
  return rows;
}

int main(void) {
  uint32_t cycles = solve_together();
  if (aw_node() != 0) return 0;

  row_pair *const *expected = solve_alone();
  uint32_t checksum = 0;
  int wrong = 0;
  for (int y = 1; y <= SIZE; y++) {
    const fixed *row = (*directory[y])[SWEEPS % 2];
    for (int x = 1; x <= COLUMNS; x++) {
      wrong += row[x] != (*expected[y])[SWEEPS % 2][x];
      checksum = checksum * 31 + row[x];
    }
  }

  printf("Jacobi: %d sweeps of a %d x %d plate on %d node%s in %u cycles\n", SWEEPS, SIZE, COLUMNS,
         aw_nodes(), aw_nodes() == 1 ? "" : "s", (unsigned)cycles);
  if (wrong > 0) {
    printf("FAIL: %d cells differ from the sequential result\n", wrong);
    return 1;
  }
  printf("PASS: every cell matches the sequential result (checksum %08x)\n", (unsigned)checksum);
  return 0;
}
