/** A node's part in finding a hang. */

import { DeviceBus } from "../defs/device-bus.js";
import { serveRegisters, stored } from "../defs/register-decoder.js";
import { NODE_REGISTERS } from "../defs/registers.js";
import { Bool, Module, UInt } from "../lang/index.js";

/** Instructions count as activity unless software has said that it only waits for others. */
export class ActivityMonitor extends Module {
  readonly bus = this.input(DeviceBus);
  readonly retired = this.input(Bool);
  /** Something happens, or is bound to, that may end a wait. */
  readonly prospect = this.input(Bool);
  /** A cycle late. */
  readonly active = this.output(Bool);

  private readonly waiting = this.reg(UInt(1), 0);
  private readonly working = this.reg(Bool, 0);

  protected build(): void {
    const { waiting, working } = this;
    working.set(this.retired.and(waiting.eq(0)).or(this.prospect));
    this.active.set(working);
    serveRegisters(this.bus, NODE_REGISTERS, { waiting: stored(waiting) });
  }
}
