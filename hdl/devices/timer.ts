/** A one-shot timer. */

import { DeviceBus } from "../defs/device-bus.js";
import { Word } from "../defs/processor-ports.js";
import { serveRegisters, stored } from "../defs/register-decoder.js";
import { NODE_REGISTERS } from "../defs/registers.js";
import { INTERRUPT_LEVEL } from "../defs/traps.js";
import { Bool, Module, UInt, when } from "../lang/index.js";

/** A store of n raises the interrupt n + 1 cycles later, and it stays until software clears it. */
export class Timer extends Module {
  readonly bus = this.input(DeviceBus);
  /** It is running, for something that may end a wait. */
  readonly awaited = this.output(Bool);

  private readonly count = this.reg(Word, 0);
  private readonly pending = this.reg(UInt(1), 0);
  private readonly routine = this.reg(UInt(1), 0);

  protected build(): void {
    const { count, pending, routine } = this;
    const running = count.ne(0).named("running");
    this.awaited.set(running.and(routine.eq(0)));
    when(running, () => count.set(count.sub(1)));
    when(count.eq(1), () => pending.set(1));
    serveRegisters(
      this.bus,
      NODE_REGISTERS,
      { timer: stored(count), timerPending: stored(pending), timerRoutine: stored(routine) },
      [[INTERRUPT_LEVEL.timer, pending.bit(0)]],
    );
  }
}
