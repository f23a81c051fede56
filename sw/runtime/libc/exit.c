/* Ending the run. */

#include <stdlib.h>

#include "runtime.h"

WEAK void _Exit(int status) { __aw_halt(status); }

WEAK NORETURN void _exit(int status) { __aw_halt(status); }

WEAK void exit(int status) {
  __aw_finalise();
  __aw_halt(status);
}

WEAK void abort(void) { __aw_fatal("abort was called"); }

WEAK char *getenv(const char *name) {
  (void)name;
  return NULL;
}
