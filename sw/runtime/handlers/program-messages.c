/* aw_send and aw_send_block link this. The runtime's own handler for aw_spawn never waits. */

#include "stacks.h"

LINK(__aw_handler_stacks);

void __aw_start_program_handlers(void) {
  __aw_stack_calls = &__aw_stack_call_table;
  if (__aw_stack_calls) __aw_stack_calls->start_direct();
}
