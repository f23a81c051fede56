/* Trap-Always: a program's own handler for the requests to a line. */

#include <alewife.h>

#include "directory/directory.h"
#include "processor.h"

LINK(__aw_enter_watcher);

void __aw_call_watcher(void) {
  const struct trapped *request = &__aw_watched_request;
  aw_directory_handler_t handler = __aw_find_record(request->line)->handler;
  handler((void *)request->line, request->node, request->kind == AW_DIRECTORY_TRAP_WRITE);
  __aw_resume_request(request);
}

static void assume_all_share(struct record *record) {
  for (int node = 0; node < aw_nodes(); node++) record->sharers[node / 32] |= 1u << node % 32;
}

/* A trapped request that still waits sets the mode itself, when it is resumed. */
static bool change_handler(uint32_t line, aw_directory_handler_t handler) {
  struct record *known = __aw_find_record(line);
  struct record *record = known ?: handler ? __aw_add_record(line) : 0;
  if (!record) return !handler;

  uint32_t mode = FIELD(rldir(line), RLDIR_MODE);
  uint32_t wanted = handler ? AW_DIRECTORY_MODE_TRAP_ALWAYS : AW_DIRECTORY_MODE_TRAP_ON_WRITE;
  if (!known && mode != AW_DIRECTORY_MODE_NORMAL) assume_all_share(record);
  record->handler = handler;
  wudir(line, ACTION(KEEP) | (mode == AW_DIRECTORY_MODE_WRITE_IN_PROGRESS ? 0 : SET_MODE(wanted)));
  return true;
}

void aw_directory_watch(const volatile void *address, aw_directory_handler_t handler) {
  uint32_t line = (uintptr_t)address & -AW_LINE_BYTES;
  if (!read_register(AW_REG_DIRECTORY_SOFTWARE)) {
    __aw_fatal("aw_directory_watch needs directory.scheme: limitless");
  }
  if (line >> AW_HOME_SHIFT != (AW_SHARED_BASE >> AW_HOME_SHIFT) + (uint32_t)aw_node()) {
    __aw_fatal("aw_directory_watch: 0x%x is not shared memory homed on this node", (unsigned)line);
  }

  uint32_t outside = mask();
  uint32_t held_back = read_register(AW_REG_DIRECTORY_MASK);
  write_register(AW_REG_DIRECTORY_MASK, 1);
  bool changed = change_handler(line, handler);
  write_register(AW_REG_DIRECTORY_MASK, held_back);
  unmask(outside);
  if (!changed) __aw_fatal("aw_directory_watch: the software directory's memory is used up");
}
