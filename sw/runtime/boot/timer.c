/* Keeps the timer set for whichever alarm is due first. */

#include "timer.h"

#include "processor.h"

/* More than the return from an interrupt takes when it hits in the caches. */
#define RETURN_CYCLES 256

static struct setting {
  uint32_t start;
  /* Zero if the alarm is off. */
  uint32_t cycles;
  void (*handler)(void);
} settings[ALARMS];

static uint32_t now(void) { return read_register(AW_COUNTER_CYCLES); }

static uint32_t cycles_left(const struct setting *setting) {
  uint32_t passed = now() - setting->start;
  return passed < setting->cycles ? setting->cycles - passed : 0;
}

static void restart_timer(uint32_t shortest) {
  uint32_t soonest = 0;
  for (const struct setting *setting = settings; setting < settings + ALARMS; setting++) {
    if (setting->cycles == 0) continue;
    uint32_t left = cycles_left(setting);
    if (left < shortest) left = shortest;
    if (soonest == 0 || left < soonest) soonest = left;
  }
  write_register(AW_REG_TIMER, 0);
  write_register(AW_REG_TIMER_PENDING, 0);
  write_register(AW_REG_TIMER_ROUTINE,
                 (settings[PROGRAM_ALARM].cycles | settings[LOCK_ALARM].cycles) == 0);
  write_register(AW_REG_TIMER, soonest);
}

/*
 * However soon the program sets its timer again, what was interrupted must get some work done. A
 * long handler leaves the caches cold, so the pause after it grows with its length.
 */
static void take_interrupt(void) {
  uint32_t pause = 1;
  for (struct setting *setting = settings; setting < settings + ALARMS; setting++) {
    if (setting->cycles == 0 || cycles_left(setting) > 0) continue;
    uint32_t start = now();
    setting->cycles = 0;
    if (setting->handler) setting->handler();
    if (setting == &settings[PROGRAM_ALARM]) pause = RETURN_CYCLES + (now() - start) / 2;
  }
  uint32_t outside = mask();
  restart_timer(pause);
  unmask(outside);
}

void __aw_set_alarm(enum alarm alarm, uint32_t cycles, void (*handler)(void)) {
  uint32_t outside = mask();
  __aw_interrupt_handlers[AW_INTERRUPT_TIMER] = take_interrupt;
  settings[alarm] = (struct setting){now(), cycles, handler};
  restart_timer(1);
  unmask(outside);
}
