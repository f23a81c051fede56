/** Plays the processor on a device bus. */

import { ASI } from "../../hdl/defs/asi.js";
import type { DeviceBus } from "../../hdl/defs/device-bus.js";
import type { RegisterEntry } from "../../hdl/defs/register-map.js";
import { Bool, reg, wire } from "../../hdl/lang/index.js";
import type { Thread } from "../lang/index.js";

export interface BusAccess {
  /** Makes it a store. */
  readonly data?: number;
  /** Bytes past the register's first word. */
  readonly offset?: number;
  readonly size?: "byte" | "half" | "word" | "double";
  readonly user?: boolean;
}

/** It ends with this word or trap after being held for exactly so long, or nothing claims it. */
export type BusOutcome =
  { readonly data?: number; readonly trap?: number; readonly held?: number } | "unclaimed";

export class BusMaster {
  /** A request is valid in each cycle in which this changes, so accesses can follow with no gap. */
  private readonly strobe = wire(Bool);
  private parity = false;

  constructor(private readonly bus: DeviceBus) {
    const previous = reg(Bool, 0);
    previous.set(this.strobe);
    bus.request.valid.set(this.strobe.ne(previous));
  }

  /** Presents one access, and checks each of its cycles. */
  access(
    t: Thread,
    entry: RegisterEntry,
    { data, offset = 0, size = "word", user = false }: BusAccess = {},
    outcome: BusOutcome = {},
  ): void {
    const { request, reply } = this.bus;
    const operation = data === undefined ? "load" : "store";
    const address = (entry.offset ?? 0) + offset;
    const asi = entry.asi ?? ASI.io;
    const label = `${operation} at 0x${address.toString(16)} of ASI 0x${asi.toString(16)}`;
    const cycle = (claimed: boolean, done: boolean, trap?: number): void => {
      this.parity = !this.parity;
      t.set(this.strobe, this.parity);
      t.expect(
        reply,
        { claimed, response: { done, fault: trap !== undefined, trap: trap ?? 0 } },
        label,
      );
    };
    t.set(request.payload, { operation, size, asi, address, data: data ?? 0, supervisor: !user });
    t.set(request.payload, { oddData: 0, context: 0, maySwitch: false });
    if (outcome === "unclaimed") {
      cycle(false, false);
    } else {
      for (let held = outcome.held ?? 0; held > 0; held--) {
        cycle(true, false);
        t.tick();
      }
      cycle(true, outcome.trap === undefined, outcome.trap);
      if (outcome.data !== undefined) t.expect(reply.response.data, outcome.data, label);
    }
    t.tick();
  }
}
