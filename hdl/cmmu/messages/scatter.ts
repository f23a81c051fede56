/** The input DMA engine: writes words to memory. */

import type { AddressSpaceParameters } from "../../defs/address-space.js";
import { Word } from "../../defs/processor-ports.js";
import { Bool, cat, connect, Module, Stream, typeOf, Valid, when } from "../../lang/index.js";
import { gate, pipeStage, streamOf, toOneHot } from "../../lib/index.js";
import { DmaShape } from "./dma-port.js";

/** One line fills while the one before it is written. It never depends on the network's output. */
export class Scatter extends Module<AddressSpaceParameters> {
  private readonly shape = new DmaShape(this.params);
  private readonly lineShape = this.shape.geometry.line;

  /** Where the next word goes. It may be set only while `idle`. */
  readonly block = this.input(Valid(this.shape.Block));
  readonly words = this.input(Stream(Word));
  /** No more words are coming, so a line is written however little of it is filled. */
  readonly ending = this.input(Bool);
  readonly idle = this.output(Bool);
  readonly writes = this.output(Stream(this.shape.Write));

  private readonly to = this.reg(this.shape.LocalLine, this.shape.LocalLine.zero);
  private readonly position = this.reg(this.lineShape.WordNumber, 0);
  private readonly filled = this.reg(this.lineShape.WordSet, 0);
  private readonly line = Array.from({ length: this.lineShape.words }, () => this.reg(Word, 0));

  protected build(): void {
    const { block, words, to, position, filled } = this;
    const complete = filled.msb.or(this.ending.and(filled.orReduce())).named("complete");
    const finished = streamOf(
      complete,
      typeOf(this.writes.payload).of({ to, words: filled, data: cat(...this.line) }),
    );
    connect(this.writes, pipeStage(finished));
    words.ready.set(filled.msb.implies(finished.ready));
    this.idle.set(filled.orReduce().or(this.writes.valid).not());

    const arriving = gate(toOneHot(position, this.lineShape.words), words.fire).named("arriving");
    filled.set(gate(filled, finished.fire.not()).or(arriving));
    this.line.forEach((word, i) => when(arriving.bit(i), () => word.set(words.payload)));
    when(words.fire, () => position.set(position.add(1)));
    when(finished.fire, () => to.line.set(to.line.add(1)));
    when(block.valid, () => {
      to.set(block.payload.start);
      position.set(block.payload.word);
    });
  }
}
