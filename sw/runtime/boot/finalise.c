/* What happens between the end of main, or a call to exit, and the end of the run. */

#include "runtime.h"

extern void (*const __fini_array_start[])(void);
extern void (*const __fini_array_end[])(void);

/* Null unless the program calls atexit. */
WEAK void __aw_run_exit_handlers(void);

void __aw_finalise(void) {
  static void (*const *destructor)(void) = __fini_array_end;

  if (__aw_run_exit_handlers) __aw_run_exit_handlers();
  while (destructor > __fini_array_start) (*--destructor)();
}

NORETURN void __aw_halt(int status) {
  __aw_io_write(AW_REG_EXIT, status);
  for (;;) {
  }
}
