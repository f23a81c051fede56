/* The ways in which a run can end. -DENDING picks one. */

#include <alewife.h>
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

static int zero;

__attribute__((constructor(200))) static void second(void) { printf("2"); }
__attribute__((constructor(101))) static void first(void) { printf("1"); }
__attribute__((destructor)) static void last(void) { printf("6"); }

static void fifth(void) { printf("5"); }
static void fourth(void) { printf("4"); }

int main(void) {
  atexit(fifth);
  atexit(fourth);
  printf("3");
  ENDING;
  return 7;
}
