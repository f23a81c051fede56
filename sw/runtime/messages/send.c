/* The sends that launch.S does not take as they come. */

#include "internal.h"

static const char *sign(int value) { return value < 0 ? "-" : ""; }
static unsigned magnitude(int value) { return value < 0 ? -(unsigned)value : (unsigned)value; }

NORETURN void __aw_report_bad_node(const char *call, int node) {
  __aw_fatal("%s was given node %s%u, but the nodes are 0 to %u", call, sign(node), magnitude(node),
             (unsigned)read_register(AW_REG_NODES) - 1);
}

NORETURN void __aw_report_bad_count(const char *call, int count, int most) {
  __aw_fatal("%s was given %s%u words, but takes 0 to %u", call, sign(count), magnitude(count),
             (unsigned)most);
}

/* aw_send leaves it to the hardware to find that a plausible node does not exist. */
NORETURN void __aw_report_bad_launch(uint32_t type, struct trap_frame *frame) {
  check_node("aw_send", FIELD(read_register(AW_REG_DESCRIPTOR), HEADER_DESTINATION));
  flush_windows();
  __aw_report_trap(frame->pc, type);
}

/* A miss in the middle of a description could switch to a thread that is describing too. */
void __aw_send_unusual(int node, aw_handler_t handler, const uint32_t *words, int count) {
  uint32_t copy[AW_MESSAGE_WORDS];
  check_node("aw_send", node);
  check_count("aw_send", count, AW_MESSAGE_WORDS);
  for (int i = 0; i < count; i++) copy[i] = words[i];
  __aw_send(node, handler, copy, count);
}
