/** The output DMA engine: turns a block of memory into words. */

import type { AddressSpaceParameters } from "../../defs/address-space.js";
import { wordsOf } from "../../defs/line.js";
import { Flit } from "../../defs/network.js";
import {
  assert,
  Bool,
  choose,
  countWidth,
  Module,
  mux,
  Stream,
  UInt,
  Valid,
  when,
} from "../../lang/index.js";
import { below } from "../../lib/comparisons.js";
import { pipeStage, streamOf } from "../../lib/index.js";
import { DmaShape, WordCount } from "./dma-port.js";

/** Enough to send a word in every cycle while each line is first written back from the cache. */
const LINES_AHEAD = 3;

/**
 * It asks only for lines that it has room for, so a blocked network never holds up memory. The last
 * word of each block is marked.
 */
export class Gather extends Module<AddressSpaceParameters> {
  private readonly shape = new DmaShape(this.params);
  private readonly lineShape = this.shape.geometry.line;

  readonly blocks = this.input(Stream(this.shape.Block));
  readonly words = this.output(Stream(Flit));
  readonly reads = this.output(Stream(this.shape.LocalLine));
  readonly read = this.input(Valid(this.lineShape.Data));

  private readonly next = this.reg(this.shape.LocalLine, this.shape.LocalLine.zero);
  private readonly position = this.reg(this.lineShape.WordNumber, 0);
  private readonly wordsLeft = this.reg(WordCount, 0);
  private readonly busy = this.reg(Bool, 0);
  /** Lines asked for, whose last word has not left. */
  private readonly lines = this.reg(UInt(countWidth(LINES_AHEAD)), 0);

  protected build(): void {
    const { blocks, words, reads, next, position, wordsLeft, busy, lines } = this;
    const arriving = streamOf(this.read.valid, this.read.payload);
    const oldest = Array.from({ length: LINES_AHEAD }).reduce<Stream<UInt>>(
      (line) => pipeStage(line),
      arriving,
    );
    assert(arriving.valid.implies(arriving.ready), "a line arrived with nowhere to go");

    const last = wordsLeft.eq(1).named("last");
    words.valid.set(oldest.valid);
    words.payload.set({ last, data: choose(position, wordsOf(oldest.payload)) });
    oldest.ready.set(words.ready.and(last.or(position.andReduce())));

    const asked = lines.extend(lines.width + position.width).shl(position.width);
    const nearEnd = below(wordsLeft, LINES_AHEAD * this.lineShape.words + 1);
    const needed = wordsLeft.truncate(asked.width).add(position.extend(asked.width));
    reads.valid.set(busy.and(lines.ne(LINES_AHEAD)).and(nearEnd.implies(asked.lt(needed))));
    reads.payload.set(next);
    blocks.ready.set(busy.not());

    when(reads.fire, () => next.line.set(next.line.add(1)));
    when(reads.fire.ne(oldest.fire), () => lines.set(mux(reads.fire, lines.add(1), lines.sub(1))));
    when(words.fire, () => {
      position.set(position.add(1));
      wordsLeft.set(wordsLeft.sub(1));
      busy.set(last.not());
    });
    when(blocks.fire, () => {
      busy.set(1);
      next.set(blocks.payload.start);
      position.set(blocks.payload.word);
      wordsLeft.set(blocks.payload.words);
    });
  }
}
