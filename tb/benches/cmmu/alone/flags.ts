/** The state of the other nodes' lines: for each flag a register, with a bit for each entry. */

import {
  type Bool,
  indexWidth,
  type Like,
  mux,
  reg,
  UInt,
  wire,
} from "../../../../hdl/lang/index.js";
import { fromOneHot, recordOf, roundRobin } from "../../../../hdl/lib/index.js";

export class Flags<Name extends string> {
  readonly all: Readonly<Record<Name, UInt>>;
  /** The one entry that is read and changed in this cycle. */
  readonly index: UInt;

  constructor(
    owner: string,
    names: readonly Name[],
    private readonly entries: number,
  ) {
    this.all = recordOf(names, (name) => reg(UInt(entries), 0).named(`${owner}_${name}`));
    this.index = wire(UInt(Math.max(1, indexWidth(entries)))).named(`${owner}Entry`);
  }

  has(name: Name): Bool {
    return this.all[name].shr(this.index).bit(0);
  }

  set(changes: Partial<Record<Name, Like<Bool>>>): void {
    const bit = UInt(this.entries).of(1).shl(this.index);
    for (const [name, value] of Object.entries(changes) as [Name, Like<Bool>][]) {
      const flags = this.all[name];
      const [raised, lowered] = [flags.or(bit), flags.and(bit.not())];
      if (typeof value === "object") flags.set(mux(value, raised, lowered));
      else flags.set(value ? raised : lowered);
    }
  }

  /** Often one of the entries that have work to do, and otherwise any. */
  pick(working: UInt, noise: UInt): UInt {
    const prompt = working.orReduce().and(noise.bit(8));
    const any = noise.truncate(8).extend(16).mul(this.entries).shr(8).truncate(this.index.width);
    return mux(prompt, fromOneHot(roundRobin(working, prompt)).extend(this.index.width), any);
  }
}
