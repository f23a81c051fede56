/* Gang scheduling: node 0 keeps the time, and tells every node which program to run. */

#include "kernel.h"

#ifndef SLICE_CYCLES
#define SLICE_CYCLES 100000
#endif

/* The process whose state the UCU and the CMMU hold, if any. */
struct process *running;

static struct process *scheduled;

/* What only node 0 knows of each program. */
static struct gang {
  uint32_t returned, status;
  bool over;
} * gangs;
static uint32_t turn, first_failure;

static void tell_all(enum packet_kind kind, const struct process *process) {
  for (uint32_t node = node_count; node-- > 0;) tell(node, kind, process, 0, 0);
}

void start_scheduler(void) {
  if (this_node != 0) return;
  gangs = allocate(image_count * sizeof *gangs);
  turn = image_count - 1;
  end_slice();
}

void end_slice(void) {
  write_register(AW_REG_TIMER_PENDING, 0);
  for (uint32_t tried = 0; tried < image_count; tried++) {
    turn = (turn + 1) % image_count;
    if (gangs[turn].over) continue;
    tell_all(SWITCH, process_with(turn + 1));
    write_register(AW_REG_TIMER, SLICE_CYCLES);
    write_register(AW_REG_TIMER_PENDING, 0);
    return;
  }
  for (;;) write_register(AW_REG_EXIT, first_failure);
}

static void end_gang(struct process *process, uint32_t status) {
  struct gang *gang = &gangs[process->id - 1];
  if (gang->over) return;
  gang->over = true;
  first_failure = first_failure ?: status;
  report("%s ended with status %u", process->image->name, (unsigned)status);
  tell_all(END, process);
  if (gang == &gangs[turn]) end_slice();
}

void serve_schedule_packet(struct process *process, const struct packet *packet) {
  if (packet->kind == SWITCH) {
    scheduled = process;
  } else if (packet->kind == END) {
    process->ended = true;
  } else if (packet->kind == FAILED) {
    end_gang(process, packet->first);
  } else {
    struct gang *gang = &gangs[process->id - 1];
    gang->status = gang->status ?: packet->first;
    if (++gang->returned == node_count) end_gang(process, gang->status);
  }
}

void main_returned(struct process *process, uint32_t status) {
  finish_line(process);
  process->returned = true;
  tell(0, RETURNED, process, status, 0);
}

void end_process(struct process *process, uint32_t status) {
  finish_line(process);
  process->ended = true;
  tell(0, FAILED, process, status, 0);
}

void kill(struct process *process, const char *reason, uint32_t value) {
  if (process->ended) return;
  report("%s is stopped on node %u at 0x%x: %s 0x%x", process->image->name, (unsigned)this_node,
         (unsigned)process->context.pc, reason, (unsigned)value);
  end_process(process, ABORT_STATUS);
}

struct context *choose_context(void) {
  for (;; poll()) {
    /* No interrupt will come for a packet that is already in the queue. */
    if (packet_waits()) continue;
    struct process *wanted = scheduled && !scheduled->returned && !scheduled->ended ? scheduled : 0;
    if (running && running == wanted) return &running->context;
    if (running) leave_network(running);
    running = wanted && join_network(wanted) ? wanted : 0;
    use_address_space(running);
    if (!running) continue;
    limit_stack(running, running->stack_limit);
    return &running->context;
  }
}
