/* Starts the kernel, and serves its traps. */

#include "kernel.h"

#define INTERRUPT(name) (AW_TRAP_INTERRUPT_BASE + AW_INTERRUPT_##name)
#define CHECK_STACK_TRAP (AW_TRAP_SOFTWARE_BASE + CHECK_STACK)

uint32_t this_node, node_count;

static struct process *processes;

/* Context ID 0 is nobody's, so that an idle node diverts every message. */
struct process *process_with(uint32_t id) {
  return id - 1 < image_count ? &processes[id - 1] : 0;
}

void serve_directory(void) {
  uint32_t trap =
      read_register(AW_REG_DIRECTORY_SOFTWARE) ? read_register(AW_REG_DIRECTORY_TRAP) : 0;
  if (trap) __aw_serve_directory(trap);
}

void poll(void) {
  serve_directory();
  serve_ring();
  divert_if_hidden();
  if (read_register(AW_REG_TIMER_PENDING)) end_slice();
}

static void make_process(struct process *process, uint32_t index) {
  process->image = &images[index];
  process->id = index + 1;
  process->context.psr = AW_PSR_S;
  process->context.wim = 1 << 2;
  process->context.pc = AW_UNMAPPED_BYTES;
  process->context.next_pc = AW_UNMAPPED_BYTES + 4;
  make_address_space(process);
  make_message_buffer(process);
}

struct context *start_kernel(void) {
  this_node = read_register(AW_REG_NODE);
  node_count = read_register(AW_REG_NODES);
  start_memory();
  processes = allocate(image_count * sizeof *processes);
  for (uint32_t i = 0; i < image_count; i++) make_process(&processes[i], i);
  start_messages();
  start_ring();
  start_scheduler();
  return choose_context();
}

void skip_instruction(struct process *process) {
  process->context.pc = process->context.next_pc;
  process->context.next_pc += 4;
}

void limit_stack(struct process *process, uint32_t limit) {
  process->stack_limit = limit;
  __asm__ volatile("wr %0, %%asr%1" : : "r"(limit), "n"(AW_ASR_SLIM));
}

/* The trap does not tell the new stack pointer. So the instruction runs, and the next fetch faults.
 */
static void step_past_limit(struct process *process) {
  process->overflow_pc = process->context.pc;
  process->context.next_pc = 0;
  limit_stack(process, 0);
}

static void report_overflow(struct process *process) {
  enum { STACK_POINTER = 6 };
  process->context.pc = process->overflow_pc;
  kill(process, "stack overflow: its stack pointer is", process->context.outs[STACK_POINTER]);
}

/* A call that has to wait is made again, so that the process can be descheduled meanwhile. */
static void serve_call(struct process *process) {
  uint32_t call = process->context.globals[1], argument = process->context.outs[0];
  if (call == CALL_PUT) put(process, argument);
  else if (call == CALL_RETURN) main_returned(process, argument);
  else if (call == CALL_EXIT) end_process(process, argument);
  else if (call == CALL_LIMIT_STACK) limit_stack(process, argument | AW_LIMIT_ENABLED);
  else if (call != CALL_DISCARD) kill(process, "there is no system call", call);
  else if (!discard(process, argument)) return;
  skip_instruction(process);
}

static void serve_stack_fault(struct process *process, uint32_t sp) {
  uint32_t last = sp + WINDOW_BYTES - 8;
  bool possible = sp % 8 == 0 && sp <= PRIVATE_END - WINDOW_BYTES;
  if (!possible || !touch(process, sp) || !touch(process, last))
    kill(process, "its stack pointer is", sp);
}

static void serve_protection_fault(struct process *process) {
  uint32_t control = LOAD(AW_ASI_TLB_CONTROL, 0);
  if (FIELD(control, TLB_CONTROL_FAULT) == AW_FAULT_NONE)
    kill(process, "it took trap", AW_TRAP_DATA_ACCESS);
  else kill(process, "it has no right to page", control & -AW_PAGE_BYTES);
}

struct context *serve_trap(uint32_t type, uint32_t address) {
  struct process *process = running;
  switch (type) {
  case AW_TRAP_INSTRUCTION_ACCESS:
    if (process->overflow_pc && address == 0) report_overflow(process);
    else if (address >= PRIVATE_END || !touch(process, address))
      kill(process, "it cannot run code at", address);
    break;
  case AW_TRAP_DATA_TLB_MISS:
    if (!touch(process, address)) kill(process, "it has no page at", address & -AW_PAGE_BYTES);
    break;
  case AW_TRAP_DATA_ACCESS: serve_protection_fault(process); break;
  case AW_TRAP_WINDOW_OVERFLOW:
  case AW_TRAP_WINDOW_UNDERFLOW: serve_stack_fault(process, address); break;
  case AW_TRAP_SOFTWARE_BASE + SYSTEM_CALL: serve_call(process); break;
  case AW_TRAP_STACK_OVERFLOW: step_past_limit(process); break;
  case CHECK_STACK_TRAP: skip_instruction(process); break;
  case AW_TRAP_BUFFERED_DISPOSE: emulate_dispose(process); break;
  case INTERRUPT(ATOMICITY_TIMEOUT):
  case INTERRUPT(USER_MESSAGE): divert(); break;
  case INTERRUPT(SYSTEM_MESSAGE):
  case INTERRUPT(DIVERTED_MESSAGE):
  case INTERRUPT(SECONDARY):
  case INTERRUPT(TIMER): poll(); break;
  default: kill(process, "it took trap", type);
  }
  return choose_context();
}
