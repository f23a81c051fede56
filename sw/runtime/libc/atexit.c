/* Functions to call when this node's main returns, or when it calls exit. */

#include <stdlib.h>

#include "runtime.h"

#define MOST_HANDLERS 32

static void (*handlers[MOST_HANDLERS])(void);
static int count;

WEAK int atexit(void (*handler)(void)) {
  if (count == MOST_HANDLERS) return -1;
  handlers[count++] = handler;
  return 0;
}

void __aw_run_exit_handlers(void) {
  while (count > 0) handlers[--count]();
}
