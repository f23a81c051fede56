/** How the DMA engines reach memory: a line at a time, through the data cache. */

import { HOME_SHIFT, WORD_BYTES } from "../../defs/address-map.js";
import type { AddressSpaceParameters } from "../../defs/address-space.js";
import { GATHER_FIELDS } from "../../defs/messages.js";
import {
  Bool,
  Bundle,
  Flipped,
  indexWidth,
  mux,
  Stream,
  Struct,
  UInt,
  Valid,
} from "../../lang/index.js";
import type { Type } from "../../lang/index.js";
import { below } from "../../lib/comparisons.js";
import { Geometry } from "../geometry.js";

export const WordCount = UInt(GATHER_FIELDS.words);

/** A line of private memory, or of this node's slice of shared memory. */
export type LocalLine = Struct<{ shared: Type<Bool>; line: Type<UInt> }>;
export type DmaBlock = Struct<{ start: Type<LocalLine>; word: Type<UInt>; words: Type<UInt> }>;

export type DmaWrite = Struct<{ to: Type<LocalLine>; words: Type<UInt>; data: Type<UInt> }>;

export type DmaPort = Bundle<{
  /** A request is taken in the cycle in which memory takes it. */
  reads: Type<Stream<LocalLine>>;
  read: Type<Valid<UInt>>;
  writes: Type<Stream<DmaWrite>>;
}>;

export class DmaShape {
  readonly LocalLine: Type<LocalLine>;
  readonly Block: Type<DmaBlock>;
  readonly Write: Type<DmaWrite>;
  readonly Port: Type<DmaPort>;
  readonly geometry: Geometry;

  constructor(machine: AddressSpaceParameters) {
    this.geometry = new Geometry(machine);
    const { privateLines, sharedLines, line } = this.geometry;
    this.LocalLine = Struct({
      shared: Bool,
      line: UInt(indexWidth(Math.max(privateLines, sharedLines))),
    });
    this.Block = Struct({ start: this.LocalLine, word: line.WordNumber, words: WordCount });
    this.Write = Struct({ to: this.LocalLine, words: line.WordSet, data: line.Data });
    this.Port = Bundle({
      reads: Stream(this.LocalLine),
      read: Flipped(Valid(line.Data)),
      writes: Stream(this.Write),
    });
  }

  line(address: UInt): LocalLine {
    const { geometry } = this;
    const shared = geometry.isShared(address);
    const { width } = this.LocalLine.zero.line;
    const line = mux(
      shared,
      geometry.sharedAddress(address).line.extend(width),
      address.shr(geometry.line.shift).truncate(width),
    );
    return this.LocalLine.of({ shared, line });
  }

  block(address: UInt, words: UInt): DmaBlock {
    const word = this.geometry.line.wordNumber(address);
    return this.Block.of({ start: this.line(address), word, words });
  }

  /** Whether the block is aligned, and lies wholly in one of this node's memories. */
  isLocal(address: UInt, words: UInt, node: UInt): Bool {
    const { geometry } = this;
    const { start, word } = this.block(address, words);
    const width = Math.max(start.line.width + word.width, words.width) + 1;
    const end = start.line
      .extend(width)
      .shl(word.width)
      .or(word.extend(width))
      .add(words.extend(width));
    const fits = (lines: number): Bool => below(end, lines * geometry.line.words + 1);
    const here = geometry
      .isInSharedMemory(address)
      .and(address.shr(HOME_SHIFT).truncate(node.width).eq(node));
    return here
      .and(fits(geometry.sharedLines))
      .or(geometry.isInPrivateMemory(address).and(fits(geometry.privateLines)))
      .and(address.and(WORD_BYTES - 1).eq(0));
  }
}
