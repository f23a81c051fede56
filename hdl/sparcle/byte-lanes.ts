/** Moves bytes and half words between registers and the lanes of a big-endian memory word. */

import { Word } from "../defs/processor-ports.js";
import { cat, lookup, mux, type UInt } from "../lang/index.js";
import type { Control } from "./control.js";

/** What a store puts on the bus. LDSTUB, the only byte-sized swap, stores all ones. */
export function spread(value: UInt, { size, operation }: Control): UInt {
  const byte = mux(operation.is("swap"), 0xff, value.truncate(8));
  return lookup(size, Word, [
    ["byte", byte.repeat(4)],
    ["half", value.truncate(16).repeat(2)],
    [["word", "double"], value],
  ]);
}

/** What a load from `address` takes out of `word`. */
export function extract(word: UInt, address: UInt, { size, signed }: Control): UInt {
  const half = mux(address.bit(1), word.slice(15, 0), word.slice(31, 16)).named("half");
  const byte = mux(address.bit(0), half.slice(7, 0), half.slice(15, 8)).named("byte");
  const widen = (part: UInt): UInt => cat(signed.and(part.msb).repeat(32 - part.width), part);
  return lookup(size, Word, [
    ["byte", widen(byte)],
    ["half", widen(half)],
    [["word", "double"], word],
  ]);
}
