/* Atomic sections, and polling within them. */

#include "internal.h"
#include "parallel/wait.h"

LINK(__aw_messages);

/* About as many as cost what blocking does. */
#define FIRST_LOOKS 80

/* Sections that began where handlers were already held back. */
uint32_t __aw_inner_sections;

void aw_atomic_begin(void) {
  if (interrupt_level() != 0) {
    __aw_inner_sections++;
    return;
  }
  exchange_interrupt_level(ATOMIC_LEVEL);
  write_register(AW_REG_ENABLE_ATOMICITY, AW_ATOMICITY_ASSERTED);
}

void aw_atomic_end(void) {
  if (__aw_inner_sections > 0) {
    __aw_inner_sections--;
    return;
  }
  if (!may_poll()) __aw_fatal("aw_atomic_end was called outside an atomic section");
  write_register(AW_REG_DISABLE_ATOMICITY, HANDLING);
  exchange_interrupt_level(0);
}

/* A node must go on handling messages even if main returns from within a section. */
__attribute__((destructor)) static void end_sections(void) {
  while (may_poll()) aw_atomic_end();
}

int aw_poll(void) {
  if (!(message_present() || __aw_backlog) || !may_poll()) return 0;
  exchange_interrupt_level(MASKED_LEVEL);
  write_register(AW_REG_ENABLE_ATOMICITY, AW_ATOMICITY_TIMER_FORCE);
  if (__aw_backlog) __aw_deliver_buffered();
  else __aw_deliver_direct();
  write_register(AW_REG_ATOMICITY, read_register(AW_REG_ATOMICITY) & ~AW_ATOMICITY_TIMER_FORCE);
  __aw_after_handler();
  exchange_interrupt_level(ATOMIC_LEVEL);
  return 1;
}

/* It counts as waiting only between handlers. */
static void poll_once(const volatile uint32_t *counter, uint32_t seen) {
  begin_waiting();
  while (!message_present() && !__aw_backlog && *counter == seen) continue;
  end_waiting();
  aw_poll();
}

static bool has_reached(uint32_t count, uint32_t value) { return (int32_t)(count - value) >= 0; }

void aw_await(const volatile uint32_t *counter, uint32_t value) {
  /* The scheduler masks interrupts for most of each turn, so a prompt answer is best awaited here.
   */
  for (int looks = interrupt_level() == 0 ? FIRST_LOOKS : 0; looks > 0; looks--) {
    if (has_reached(*counter, value)) return;
  }
  if (__aw_lock_holders > 0) __aw_forget_own_locks();
  for (uint32_t seen; !has_reached(seen = *counter, value);) {
    if (interrupt_level() == 0) __aw_wait(DIFFERENT, counter, seen);
    else if (may_poll()) poll_once(counter, seen);
    else if (!__aw_wait_among_threads || !waited_in_handler(DIFFERENT, counter, seen, true)) {
      __aw_fatal("a handler cannot wait for another: use aw_continue_in_thread");
    }
  }
}
