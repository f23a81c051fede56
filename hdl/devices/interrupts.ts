/** Interrupt priority. */

import { InterruptLines } from "../defs/device-bus.js";
import { InterruptLevel } from "../defs/processor-ports.js";
import { Module, select } from "../lang/index.js";

/** Gives the processor the highest level that is raised, in the same cycle. */
export class InterruptController extends Module {
  readonly lines = this.input(InterruptLines);
  readonly level = this.output(InterruptLevel);

  protected build(): void {
    const levels = this.lines.toBools().map((raised, level) => [raised, level] as const);
    this.level.set(select(levels.slice(1).reverse(), InterruptLevel.zero));
  }
}
