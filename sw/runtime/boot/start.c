/* A node's life: constructors, main, then idling until the run ends. */

#include "parallel/wait.h"
#include "runtime.h"
#include "stack.h"

extern void (*const __init_array_start[])(void);
extern void (*const __init_array_end[])(void);

int main(int argc, char **argv, char **environment);

NORETURN void __aw_start(void) {
  static char name[] = "alewife";
  static char *argv[] = {name, 0};

  set_stack_floor(&__aw_main_thread, __aw_heap_start);
  for (void (*const *constructor)(void) = __init_array_start; constructor < __init_array_end;
       constructor++) {
    (*constructor)();
  }
  int status = main(1, argv, &argv[1]);
  __aw_finalise();
  __aw_io_write(AW_REG_RETURNED, status);
  __aw_idle();
}
