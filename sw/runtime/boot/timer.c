/* Keeps the timer set for whichever alarm is due first. */

#include "timer.h"

#include <alewife.h>

#include "processor.h"

static struct setting {
  uint32_t start;
  /* Zero if the alarm is off. */
  uint32_t cycles;
  void (*handler)(void);
} settings[ALARMS];

static uint32_t cycles_left(const struct setting *setting) {
  uint32_t passed = __aw_io_read(AW_COUNTER_CYCLES) - setting->start;
  return passed < setting->cycles ? setting->cycles - passed : 0;
}

static void restart_timer(void) {
  uint32_t soonest = 0;
  for (const struct setting *setting = settings; setting < settings + ALARMS; setting++) {
    if (setting->cycles == 0) continue;
    uint32_t left = cycles_left(setting) ?: 1;
    if (soonest == 0 || left < soonest) soonest = left;
  }
  __aw_io_write(AW_REG_TIMER, 0);
  __aw_io_write(AW_REG_TIMER_PENDING, 0);
  __aw_io_write(AW_REG_TIMER, soonest);
}

static void take_interrupt(void) {
  for (struct setting *setting = settings; setting < settings + ALARMS; setting++) {
    if (setting->cycles == 0 || cycles_left(setting) > 0) continue;
    setting->cycles = 0;
    if (setting->handler) setting->handler();
  }
  uint32_t outside = mask();
  restart_timer();
  unmask(outside);
}

void __aw_set_alarm(enum alarm alarm, uint32_t cycles, void (*handler)(void)) {
  uint32_t outside = mask();
  __aw_interrupt_handlers[AW_INTERRUPT_TIMER] = take_interrupt;
  settings[alarm] = (struct setting){__aw_io_read(AW_COUNTER_CYCLES), cycles, handler};
  restart_timer();
  unmask(outside);
}

void aw_set_timer(uint32_t cycles, void (*handler)(void)) {
  __aw_set_alarm(PROGRAM_ALARM, cycles, handler);
}
