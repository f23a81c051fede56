/** Resets a block in mid-run. */

import { Bool, clockDomain, type ClockDomain, currentDomain, wire } from "../../hdl/lang/index.js";
import type { Thread } from "../lang/index.js";

export class Restart {
  readonly domain: ClockDomain;
  private readonly asked = wire(Bool);

  constructor() {
    const { clock, reset } = currentDomain();
    this.domain = clockDomain({ clock, reset: reset.or(this.asked) });
  }

  /** Takes one cycle. */
  pulse(t: Thread): void {
    t.set(this.asked, 1);
    t.tick();
    t.set(this.asked, 0);
  }
}
