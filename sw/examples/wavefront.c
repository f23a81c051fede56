/*
 * A wavefront on J-structures: the edit distance between two strings. A cell of the table needs its
 * neighbours above and to the left. Each row is a J-structure with a thread to fill it, and there
 * is no barrier: a thread waits only when it reads a cell that the row above has not reached.
 *
 * Change the problem with, for example, --cflags="-DROWS=48 -DCOLUMNS=100".
 */

#include <alewife.h>
#include <stdio.h>

#ifndef ROWS
#define ROWS 24
#endif
#ifndef COLUMNS
#define COLUMNS 48
#endif

AW_SHARED static volatile uint32_t *table[ROWS + 1];

static char letter(uint32_t string, uint32_t position) {
  return "ACGT"[(position * position + string) * 2654435761u >> 30];
}

static uint32_t cell(int y, int x, uint32_t above, uint32_t diagonal, uint32_t left) {
  uint32_t gap = (above < left ? above : left) + 1;
  uint32_t change = diagonal + (letter(1, y) != letter(2, x));
  return gap < change ? gap : change;
}

static void fill_row(void *argument) {
  int y = (intptr_t)argument;
  volatile uint32_t *row = table[y], *previous = table[y - 1];
  uint32_t diagonal = y - 1, left = y;
  for (int x = 1; x <= COLUMNS; x++) {
    uint32_t above = aw_j_read(&previous[x]);
    left = cell(y, x, above, diagonal, left);
    aw_j_write(&row[x], left);
    diagonal = above;
  }
}

static uint32_t solve_alone(void) {
  static uint32_t row[COLUMNS + 1];
  for (int x = 0; x <= COLUMNS; x++) row[x] = x;
  for (int y = 1; y <= ROWS; y++) {
    uint32_t diagonal = row[0]++;
    for (int x = 1; x <= COLUMNS; x++) {
      uint32_t above = row[x];
      row[x] = cell(y, x, above, diagonal, row[x - 1]);
      diagonal = above;
    }
  }
  return row[COLUMNS];
}

int main(void) {
  int node = aw_node(), nodes = aw_nodes();
  for (int y = node; y <= ROWS; y += nodes) table[y] = aw_j_alloc(COLUMNS + 1);
  aw_barrier();
  if (node != 0) return 0;

  uint32_t start = aw_cycles();
  for (int x = 0; x <= COLUMNS; x++) aw_j_write(&table[0][x], x);
  for (int y = 1; y <= ROWS; y++) aw_spawn(y % nodes, fill_row, (void *)(intptr_t)y);
  uint32_t distance = aw_j_read(&table[ROWS][COLUMNS]);
  uint32_t cycles = aw_cycles() - start;

  printf("Wavefront: a %d x %d table gives distance %u on %d node%s in %u cycles\n", ROWS, COLUMNS,
         (unsigned)distance, nodes, nodes == 1 ? "" : "s", (unsigned)cycles);
  int wrong = distance != solve_alone();
  puts(wrong ? "FAIL" : "PASS");
  return wrong;
}
