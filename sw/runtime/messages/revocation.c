/*
 * Two-case delivery. A handler or an atomic section is *revoked* when it waits, misses in shared
 * memory or runs for too long: it keeps the processor, and its end traps to put things back. If it
 * has run for too long, or the output has jammed, arrivals are *diverted* to the backlog as well.
 *
 * The backlog is handled before the network, so order is kept. Diversion stops whenever a handler
 * ends, so a slow receiver holds its senders back instead of filling its memory.
 */

#include "internal.h"
#include "parallel/wait.h"

#define DEFAULT_ATOMICITY_CYCLES 4096
#define DEFAULT_CONGESTION_CYCLES 512
/* Less would be used up by the return from the time-out's own interrupt. */
#define SHORTEST_ATOMICITY_CYCLES 128
#define LONGEST_TIMEOUT 0xffff

/* So many are diverted at once, that the network has room for a while. */
#define BURST 16

/* Values of the control register. */
#define REVOKED (1 << AW_CONTROL_WATCH_SUPERVISOR_SHIFT)
#define DIRECT (REVOKED | AW_STYMIE_ON_MISS << AW_CONTROL_STYMIE_SHIFT)
#define DIVERTING (1 << AW_CONTROL_BUFFERED_SHIFT)

/* Null unless the program has threads. */
WEAK void __aw_pin_context(bool);
extern WEAK uint32_t __aw_working_threads;

/* Naming this links the receiving side. */
const char __aw_messages;
LINK(__aw_direct_delivery);
LINK(__aw_send);
LINK(__aw_lock_holders);

static bool revoked, was_waiting;

static uint32_t timeout(uint32_t cycles, uint32_t shortest) {
  return cycles > LONGEST_TIMEOUT ? LONGEST_TIMEOUT : cycles < shortest ? shortest : cycles;
}

/* Handlers may run from here on, so this follows the scheduler's start, and precedes constructors.
 */
static void start_messages(void) {
  WRITE_ASR(AW_ASR_SCR0, AW_MAJOR_USER << AW_HEADER_MAJOR_SHIFT | read_register(AW_REG_NODE)
                                                                      << AW_HEADER_SOURCE_SHIFT);
  uint32_t atomicity = aw_options.atomicity_cycles ?: DEFAULT_ATOMICITY_CYCLES;
  uint32_t congestion = aw_options.congestion_cycles ?: DEFAULT_CONGESTION_CYCLES;
  write_register(AW_REG_ATOMICITY_TIMEOUT, timeout(atomicity, SHORTEST_ATOMICITY_CYCLES));
  write_register(AW_REG_CONGESTION_TIMEOUT, timeout(congestion, 1));
  if (__aw_start_program_handlers) __aw_start_program_handlers();
  write_register(AW_REG_MESSAGE_CONTROL, DIRECT);
  write_register(AW_REG_INTERRUPTS_ENABLED, DELIVERING_INTERRUPTS | DIVERTING_INTERRUPTS);
}

__attribute__((section(".init_array.00000"),
               used)) static void (*const start)(void) = start_messages;

static bool atomic(void) { return read_register(AW_REG_ATOMICITY) & AW_ATOMICITY_ASSERTED; }

static void revoke(void) {
  if (revoked) return;
  revoked = true;
  write_register(AW_REG_MESSAGE_CONTROL, REVOKED);
  uint32_t atomicity = read_register(AW_REG_ATOMICITY);
  write_register(AW_REG_ATOMICITY, atomicity | AW_ATOMICITY_EXTEND);
  if (__aw_pin_context) __aw_pin_context(true);
  /* A handler is at work, whatever it interrupted. */
  was_waiting = atomicity == HANDLING && read_register(AW_REG_WAITING);
  if (was_waiting) end_waiting();
}

static void reinstate(void) {
  revoked = false;
  write_register(AW_REG_MESSAGE_CONTROL, DIRECT);
  write_register(AW_REG_ATOMICITY, read_register(AW_REG_ATOMICITY) & ~AW_ATOMICITY_EXTEND);
  if (__aw_pin_context) __aw_pin_context(false);
  bool woke_thread = &__aw_working_threads && __aw_working_threads > 0;
  if (was_waiting && !woke_thread) begin_waiting();
}

void __aw_revoke_atomicity(void) {
  uint32_t level = exchange_interrupt_level(MASKED_LEVEL);
  if (atomic()) revoke();
  exchange_interrupt_level(level);
}

void __aw_after_handler(void) {
  if (!revoked) return;
  __aw_note_progress();
  /* Buffered mode reloads the timer. */
  write_register(AW_REG_MESSAGE_CONTROL, DIVERTING);
  if (__aw_backlog) write_register(AW_REG_MESSAGE_CONTROL, REVOKED);
  else reinstate();
}

/* Ends atomicity itself, or the timer could revoke it again before the trapped store is retried. */
static void handle_backlog(void) {
  write_register(AW_REG_ATOMICITY, HANDLING | AW_ATOMICITY_EXTEND);
  for (__aw_after_handler(); __aw_backlog; __aw_after_handler()) __aw_deliver_buffered();
  write_register(AW_REG_ATOMICITY, 0);
}

static bool divert_burst(void) {
  for (int i = 0; i < BURST && message_present(); i++) {
    if (!__aw_divert()) return false;
  }
  return true;
}

static bool output_stuck(void) {
  return read_register(AW_REG_CONGESTION_COUNTDOWN) == 0 ||
         !(read_register(AW_REG_INTERRUPTS_PENDING) & AW_PENDING_SPACE);
}

/*
 * Keeps the input empty until the output moves, since the interrupted code may mask everything
 * else. The `space` interrupt then comes as soon as handlers may run, and sees to the backlog.
 */
static void relieve_congestion(void) {
  if (atomic()) revoke();
  uint32_t waiting = read_register(AW_REG_WAITING);
  write_register(AW_REG_MESSAGE_CONTROL, DIVERTING);
  write_register(AW_REG_SPACE_REQUEST, 1);
  begin_waiting();
  do divert_burst();
  while (output_stuck());
  write_register(AW_REG_WAITING, waiting);
  if (!revoked) write_register(AW_REG_MESSAGE_CONTROL, DIRECT);
}

static void serve_interrupt(uint32_t level) {
  switch (level) {
  case AW_INTERRUPT_CONGESTION:
    write_register(AW_REG_INTERRUPTS_PENDING, AW_PENDING_CONGESTION);
    return relieve_congestion();
  case AW_INTERRUPT_ATOMICITY_TIMEOUT:
    write_register(AW_REG_INTERRUPTS_PENDING, AW_PENDING_ATOMICITY_TIMEOUT);
    if (!atomic()) return;
    revoke();
    return write_register(AW_REG_MESSAGE_CONTROL, DIVERTING);
  case AW_INTERRUPT_DIVERTED_MESSAGE:
    /* With no room, the message stays in the network until the next time-out. */
    if (!divert_burst()) write_register(AW_REG_MESSAGE_CONTROL, REVOKED);
    return;
  default:
    write_register(AW_REG_INTERRUPTS_PENDING, AW_PENDING_SPACE);
    if (atomic()) return;
    __aw_note_progress();
    if (!__aw_backlog) return;
    write_register(AW_REG_ATOMICITY, HANDLING);
    revoke();
    handle_backlog();
  }
}

void __aw_serve_revocation(uint32_t type) {
  if (type == AW_TRAP_STYMIED_SHARED_MEMORY) return revoke();
  if (type != AW_TRAP_ATOMICITY_EXTEND) return serve_interrupt(type - AW_TRAP_INTERRUPT_BASE);
  handle_backlog();
}
