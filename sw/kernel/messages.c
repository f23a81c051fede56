/* Two-case delivery: what a process cannot take as it arrives waits in its buffer. */

#include "kernel.h"

#define BUFFER_WORDS 8192
/* Every message must be shorter than this: at most a descriptor's words and a page. */
#define MESSAGE_WORDS (AW_WINDOW_WORDS + AW_PAGE_BYTES / 4 + 1)
/* How long a process may leave a message at the head of the network. */
#define PATIENCE_CYCLES 4000

#define ARRIVALS (AW_PENDING_USER_MESSAGE | AW_PENDING_SYSTEM_MESSAGE | AW_PENDING_DIVERTED_MESSAGE)
#define RETIRE (1 << AW_DISPOSE_RETIRE_SHIFT)

void start_messages(void) {
  write_register(AW_REG_ATOMICITY_TIMEOUT, PATIENCE_CYCLES);
  write_register(AW_REG_INTERRUPTS_ENABLED, ARRIVALS | AW_PENDING_ATOMICITY_TIMEOUT);
}

/* Processes poll, and so start with atomicity asserted. */
void make_message_buffer(struct process *process) {
  process->buffer = allocate(4 * BUFFER_WORDS);
  process->atomicity = AW_ATOMICITY_ASSERTED;
}

/* The process stays in buffered mode until its buffer is empty, so nothing overtakes. E tells it
 * so. */
static void choose_mode(const struct process *process) {
  bool buffered = process->buffer_start != process->buffer_end;
  uint32_t atomicity = read_register(AW_REG_ATOMICITY) & ~AW_ATOMICITY_EXTEND;
  write_register(AW_REG_MESSAGE_CONTROL, buffered << AW_CONTROL_BUFFERED_SHIFT);
  write_register(AW_REG_ATOMICITY, atomicity | (buffered ? AW_ATOMICITY_EXTEND : 0));
}

static bool make_room(struct process *process) {
  if (BUFFER_WORDS - process->buffer_end > MESSAGE_WORDS) return true;
  uint32_t words = process->buffer_end - process->buffer_start;
  for (uint32_t i = 0; i < words; i++)
    process->buffer[i] = process->buffer[process->buffer_start + i];
  process->buffer_start = 0;
  process->buffer_end = words;
  return BUFFER_WORDS - words > MESSAGE_WORDS;
}

/* The sender's DMA may need this node's directory before the message can end. */
static uint32_t settled_status(void) {
  for (;;) {
    uint32_t status = read_register(AW_REG_MESSAGE_STATUS);
    if (!FIELD(status, STATUS_DISPOSING)) return status;
    serve_directory();
  }
}

/* The group comes from the hardware, because a user may have slid the window past the real header.
 */
void divert(void) {
  uint32_t status = settled_status();
  write_register(AW_REG_INTERRUPTS_PENDING, AW_PENDING_ATOMICITY_TIMEOUT);
  if (!FIELD(status, STATUS_PRESENT)) return;
  /* Only a dead program's messages are dropped, or a flood could keep the input busy for ever. */
  struct process *owner = process_with(FIELD(status, STATUS_GROUP));
  if (owner && FIELD(status, STATUS_SYSTEM))
    kill(owner, "it sent a remote system call to", this_node);
  else if (owner && !owner->ended && !make_room(owner)) {
    kill(owner, "it has left too many words of messages unread:", owner->buffer_end);
  }
  if (!owner || owner->ended) return write_register(AW_REG_DISPOSE, RETIRE);

  uint32_t *length = &owner->buffer[owner->buffer_end];
  STORE(AW_ASI_SCATTER, length + 1, MESSAGE_WORDS << AW_DISPOSE_WORDS_SHIFT | RETIRE);
  settled_status();
  *length = MESSAGE_WORDS - read_register(AW_REG_UNSTORED_WORDS);
  owner->buffer_end += 1 + *length;
  if (*length == MESSAGE_WORDS) kill(owner, "it sent a message too long to buffer to", this_node);
  if (owner == running) choose_mode(owner);
}

void divert_if_hidden(void) {
  STORE(AW_ASI_SECONDARY_STATUS, 0, AW_SECONDARY_CLEAR_GROUP_FLAG);
  if (read_register(AW_REG_INTERRUPTS_PENDING) &
      (AW_PENDING_SYSTEM_MESSAGE | AW_PENDING_DIVERTED_MESSAGE))
    divert();
}

/* By convention the instruction is `sta %o1, [%o0]`, and it takes a whole message. */
void emulate_dispose(struct process *process) {
  uint32_t address = process->context.outs[0],
           limit = FIELD(process->context.outs[1], DISPOSE_WORDS);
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
  process->atomicity = read_register(AW_REG_ATOMICITY);
  process->described = read_register(AW_REG_DESCRIBED);
  for (uint32_t i = 0; process->described && i < AW_WINDOW_WORDS; i++) {
    process->descriptor[i] = read_register(AW_REG_DESCRIPTOR + 4 * i);
  }
  write_register(AW_REG_DESCRIBED, 0);
}

bool join_network(struct process *process) {
  if (process->described && read_register(AW_REG_SPACE_AVAILABLE) < AW_WINDOW_WORDS) return false;
  /* A block was saved with its physical address. */
  STORE(AW_ASI_TLB_CONTROL, 0, 0);
  const uint32_t *words = process->descriptor;
  for (uint32_t i = 0; i < AW_WINDOW_WORDS; i++) {
    if (FIELD(process->described, DESCRIBED_WORDS) >> i & 1)
      write_register(AW_REG_DESCRIPTOR + 4 * i, words[i]);
    if (i % 2 == 1 && FIELD(process->described, DESCRIBED_BLOCKS) >> i / 2 & 1)
      STORE(AW_ASI_GATHER, words[i - 1], words[i]);
  }
  write_register(AW_REG_ATOMICITY, process->atomicity);
  choose_mode(process);
  return true;
}
