/** The line: what caches hold, memories store and the protocol moves. */

import { Struct, UInt, Vec } from "../lang/index.js";
import type { Type } from "../lang/index.js";
import { WORD_BYTES, WORD_SHIFT } from "./address-map.js";
import { type Needs, setting } from "./parameters.js";
import { Word } from "./processor-ports.js";

/** Full/empty bits are stored inverted, so that cleared memory is full. Bit i is for word i. */
export type SharedLine = Struct<{ empty: Type<UInt>; data: Type<UInt> }>;

export class LineShape {
  readonly bytes: number;
  readonly words: number;
  /** The bits of an address that lie within a line. */
  readonly shift: number;
  /** The word at the lowest address is the most significant, as in memory images. */
  readonly Data: Type<UInt>;
  readonly Shared: Type<SharedLine>;
  readonly WordNumber: Type<UInt>;
  /** Bit i is for word i. */
  readonly WordSet: Type<UInt>;

  constructor(machine: Needs<"cache.lineBytes">) {
    this.bytes = setting(machine, "cache.lineBytes");
    this.words = this.bytes / WORD_BYTES;
    this.shift = Math.log2(this.bytes);
    this.Data = UInt(8 * this.bytes);
    this.WordNumber = UInt(this.shift - WORD_SHIFT);
    this.WordSet = UInt(this.words);
    this.Shared = Struct({ empty: this.WordSet, data: this.Data });
  }

  countIn(kibibytes: number): number {
    return (kibibytes * 1024) / this.bytes;
  }

  wordNumber(address: UInt): UInt {
    return address.slice(this.shift - 1, WORD_SHIFT);
  }
}

/** The words of a line, in the order of their addresses. */
export function wordsOf(line: UInt): UInt[] {
  return Vec(Word, line.width / Word.width)
    .fromBits(line)
    .items.toReversed();
}
