/* Two-case delivery: what a process cannot take as it arrives waits in its buffer. */

#include "kernel.h"

#define BUFFER_WORDS 8192
/* A descriptor's words and a page. The rest of a longer message is lost if it has to be buffered. */
#define MESSAGE_WORDS (AW_WINDOW_WORDS + AW_PAGE_BYTES / 4)
/* How long a process may leave a message at the head of the network. */
#define PATIENCE_CYCLES 4000

#define ARRIVALS (AW_PENDING_USER_MESSAGE | AW_PENDING_SYSTEM_MESSAGE | AW_PENDING_DIVERTED_MESSAGE)
#define RETIRE (1 << AW_DISPOSE_RETIRE_SHIFT)

void start_messages(void) {
  io_write(AW_REG_ATOMICITY_TIMEOUT, PATIENCE_CYCLES);
  io_write(AW_REG_INTERRUPTS_ENABLED, ARRIVALS | AW_PENDING_ATOMICITY_TIMEOUT);
}

/* Processes poll, and so start with atomicity asserted. */
void make_message_buffer(struct process *process) {
  process->buffer = allocate(4 * BUFFER_WORDS);
  process->atomicity = AW_ATOMICITY_ASSERTED;
}

/* The process stays in buffered mode until its buffer is empty, so nothing overtakes. E tells it so. */
static void choose_mode(const struct process *process) {
  bool buffered = process->buffer_start != process->buffer_end;
  uint32_t atomicity = io_read(AW_REG_ATOMICITY) & ~AW_ATOMICITY_EXTEND;
  io_write(AW_REG_MESSAGE_CONTROL, buffered << AW_CONTROL_BUFFERED_SHIFT);
  io_write(AW_REG_ATOMICITY, atomicity | (buffered ? AW_ATOMICITY_EXTEND : 0));
}

static bool make_room(struct process *process) {
  if (BUFFER_WORDS - process->buffer_end > MESSAGE_WORDS) return true;
  uint32_t words = process->buffer_end - process->buffer_start;
  for (uint32_t i = 0; i < words; i++) process->buffer[i] = process->buffer[process->buffer_start + i];
  process->buffer_start = 0;
  process->buffer_end = words;
  return BUFFER_WORDS - words > MESSAGE_WORDS;
}

/* The sender's DMA may need this node's directory before the message can end. */
static uint32_t settled_status(void) {
  for (;;) {
    uint32_t status = io_read(AW_REG_MESSAGE_STATUS);
    if (!FIELD(status, STATUS_DISPOSING)) return status;
    serve_directory();
  }
}

/* The group comes from the hardware, because a user may have slid the window past the real header. */
void divert(void) {
  uint32_t status = settled_status();
  io_write(AW_REG_INTERRUPTS_PENDING, AW_PENDING_ATOMICITY_TIMEOUT);
  if (!FIELD(status, STATUS_PRESENT)) return;
  struct process *owner = FIELD(status, STATUS_SYSTEM) ? 0 : process_with(FIELD(status, STATUS_GROUP));
  if (owner && !owner->ended && !owner->returned && !make_room(owner)) {
    kill(owner, "it has left too many words of messages unread:", owner->buffer_end);
  }
  if (!owner || owner->ended || owner->returned) return io_write(AW_REG_DISPOSE, RETIRE);

  uint32_t *length = &owner->buffer[owner->buffer_end];
  STORE(AW_ASI_SCATTER, length + 1, MESSAGE_WORDS << AW_DISPOSE_WORDS_SHIFT | RETIRE);
  settled_status();
  *length = MESSAGE_WORDS - io_read(AW_REG_UNSTORED_WORDS);
  owner->buffer_end += 1 + *length;
  if (owner == running) choose_mode(owner);
}

void divert_if_hidden(void) {
  STORE(AW_ASI_SECONDARY_STATUS, 0, AW_SECONDARY_CLEAR_GROUP_FLAG);
  if (io_read(AW_REG_INTERRUPTS_PENDING) & (AW_PENDING_SYSTEM_MESSAGE | AW_PENDING_DIVERTED_MESSAGE)) divert();
}

/* By convention the instruction is `sta %o1, [%o0]`, and it takes a whole message. */
void emulate_dispose(struct process *process) {
  uint32_t address = process->context.outs[0], limit = FIELD(process->context.outs[1], DISPOSE_WORDS);
  const uint32_t *length = &process->buffer[process->buffer_start];
  for (uint32_t i = 0; i < *length && i < limit; i++) {
    uint32_t *word = private_word(process, address + 4 * i);
    if (!word) return kill(process, "it cannot receive a buffered message at", address);
    *word = length[1 + i];
  }
  process->buffer_start += 1 + *length;
  choose_mode(process);
  skip_instruction(process);
}

void leave_network(struct process *process) {
  process->atomicity = io_read(AW_REG_ATOMICITY);
  process->described = io_read(AW_REG_DESCRIBED);
  for (uint32_t i = 0; process->described && i < AW_WINDOW_WORDS; i++) {
    process->descriptor[i] = io_read(AW_REG_DESCRIPTOR + 4 * i);
  }
  io_write(AW_REG_DESCRIBED, 0);
}

bool join_network(struct process *process) {
  if (process->described && io_read(AW_REG_SPACE_AVAILABLE) < AW_WINDOW_WORDS) return false;
  /* A block was saved with its physical address. */
  STORE(AW_ASI_TLB_CONTROL, 0, 0);
  const uint32_t *words = process->descriptor;
  for (uint32_t i = 0; i < AW_WINDOW_WORDS; i++) {
    if (FIELD(process->described, DESCRIBED_WORDS) >> i & 1) io_write(AW_REG_DESCRIPTOR + 4 * i, words[i]);
    if (i % 2 == 1 && FIELD(process->described, DESCRIBED_BLOCKS) >> i / 2 & 1) STORE(AW_ASI_GATHER, words[i - 1], words[i]);
  }
  io_write(AW_REG_ATOMICITY, process->atomicity);
  choose_mode(process);
  return true;
}
