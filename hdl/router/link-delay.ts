/** The pipeline registers of a slow link. */

import type { ChannelFlit } from "../defs/network.js";
import { reg, typeOf, when, wire } from "../lang/index.js";
import type { Valid } from "../lang/index.js";

/** Gives the start of a link whose flits reach `end` so many cycles later. An idle one keeps still. */
export function delayedInto(
  end: Valid<ChannelFlit>,
  cycles: number,
  name: string,
): Valid<ChannelFlit> {
  if (cycles === 0) return end;
  const Transfer = typeOf(end);
  const start = wire(Transfer).named(name);
  let last = start;
  for (let i = 0; i < cycles; i++) {
    const [before, stage] = [last, reg(Transfer, Transfer.zero).named(`${name}Stage${i}`)];
    stage.valid.set(before.valid);
    when(before.valid, () => stage.payload.set(before.payload));
    last = stage;
  }
  end.set(last);
  return start;
}
