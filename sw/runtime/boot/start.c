/* A node's life: constructors, main, then idling until the run ends. */

#include "parallel/wait.h"
#include "runtime.h"
#include "stack.h"

extern void (*const __init_array_start[])(void);
extern void (*const __init_array_end[])(void);

int main(int argc, char **argv, char **environment);

bool __aw_main_has_returned;
const struct stack_calls *__aw_stack_calls;

static char name[] = "alewife";
static char *name_alone[] = {name, 0};

/* The loader finds this by its mark, and changes it if there are arguments. */
volatile struct {
  /* How much they take at the top of private memory. The stack starts below them. */
  uint32_t bytes;
  int count;
  char **vector;
  char mark[8];
#if AW_LINE_BYTES == 16
} __aw_arguments = {0, 1, name_alone, "AW:ARGV1"};
#else
  /* The loader refuses a machine whose lines have another size. */
  uint32_t line_bytes;
  char line_mark[8];
} __aw_arguments = {0, 1, name_alone, "AW:ARGV1", AW_LINE_BYTES, "AW:LINE1"};
#endif

NORETURN void __aw_start(void) {
  for (void (*const *constructor)(void) = __init_array_start; constructor < __init_array_end;
       constructor++) {
    (*constructor)();
  }
  int argc = __aw_arguments.count;
  char **argv = __aw_arguments.vector;
  int status = main(argc, argv, &name_alone[1]);
  __aw_finalise();
  __aw_main_has_returned = true;
  __aw_io_write(AW_REG_RETURNED, status);
  __aw_idle();
}
