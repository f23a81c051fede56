/** Streams of bytes, which most of the library's benches pass around. */

import { Bool, reg, Stream, typeOf, UInt, when, wire } from "../../../hdl/lang/index.js";
import type { Thread } from "../../lang/index.js";

export const Byte = UInt(8);

export function byteStream(name: string): Stream<UInt> {
  return wire(Stream(Byte)).named(name);
}

export function randomBytes(t: Thread, count: number): number[] {
  return Array.from({ length: count }, () => t.random.below(256));
}

/** Checks that an item on offer stays, unchanged, until it is taken. */
export function checkSteady(t: Thread, stream: Stream<UInt>): void {
  const waiting = reg(Bool, 0);
  const offered = reg(typeOf(stream.payload));
  waiting.set(stream.valid.and(stream.ready.not()));
  offered.set(stream.payload);
  when(waiting, () => t.check(stream.valid.and(stream.payload.eq(offered)), "an offer changed"));
}
