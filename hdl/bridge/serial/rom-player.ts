/** Plays fixed bytes as a stream. */

import { Bool, countWidth, indexWidth, Module, rom, Stream, UInt, when } from "../../lang/index.js";
import { Byte } from "./packets.js";

export interface RomPlayerParameters {
  /** At least one. */
  readonly bytes: readonly number[];
}

/** It starts at reset, and again on `rewind`. A byte comes at most every other cycle. */
export class RomPlayer extends Module<RomPlayerParameters> {
  readonly rewind = this.input(Bool);
  readonly bytes = this.output(Stream(Byte));
  readonly finished = this.output(Bool);

  private readonly image = rom(Byte, this.params.bytes, { latency: 1 });
  private readonly position = this.reg(UInt(countWidth(this.image.depth)), 0);
  private readonly fetched = this.reg(Bool, 0);

  protected build(): void {
    const { bytes, position, image, rewind } = this;
    this.finished.set(position.eq(image.depth));
    bytes.valid.set(this.fetched.and(this.finished.not()));
    bytes.payload.set(image.read(position.truncate(indexWidth(image.depth))));
    this.fetched.set(bytes.fire.or(rewind).not());
    when(bytes.fire, () => position.set(position.add(1)));
    when(rewind, () => position.set(0));
  }
}
