/** A node's private memory, shared slice or directory, in block RAM. */

import { NodeNumber } from "../defs/host.js";
import type { MemoryKind, MemoryPort } from "../defs/memory-port.js";
import { Word } from "../defs/processor-ports.js";
import {
  Bool,
  cat,
  fromBools,
  indexWidth,
  memory,
  Module,
  typeOf,
  UInt,
  when,
} from "../lang/index.js";
import type { Memory, Type, Value } from "../lang/index.js";

export interface BlockRamParameters<V extends Value> {
  readonly kind: MemoryKind;
  readonly Port: Type<MemoryPort<V>>;
  readonly lines: number;
  readonly latency: number;
}

/**
 * A read is answered after `latency` cycles, and the next must not come until that answer is taken.
 * So it is always ready. Memory powers up clear. A simulator then loads the image named by
 * `+private=FILE` into every node, and `+shared=PREFIX` into the node whose number follows PREFIX.
 */
export class BlockRam<V extends Value> extends Module<BlockRamParameters<V>> {
  readonly node = this.input(NodeNumber);
  readonly port = this.input(this.params.Port);

  private readonly reading = this.reg(Bool, 0);
  private readonly cyclesLeft = this.reg(UInt(indexWidth(this.params.latency)), 0);

  protected build(): void {
    const { latency } = this.params;
    const { request, response } = this.port;
    const { write } = request.payload;
    const read = request.fire.and(write.not()).named("read");

    request.ready.set(1);
    response.valid.set(this.reading.and(this.cyclesLeft.eq(0)));
    response.payload.set(this.access(read, request.valid.and(write)));

    when(response.fire, () => this.reading.set(0));
    if (latency > 1) when(this.cyclesLeft.ne(0), () => this.cyclesLeft.set(this.cyclesLeft.sub(1)));
    when(read, () => {
      this.reading.set(1);
      this.cyclesLeft.set(latency - 1);
    });
  }

  /** The words and the full/empty bits are kept apart, because DMA writes only the words. */
  private access(read: Bool, write: Bool): V {
    const { kind, lines } = this.params;
    const { line, only, contents } = this.port.request.payload;
    const bits = cat(contents);
    const ram = (name: string, width: number): Memory<UInt> =>
      memory(UInt(width), lines, { latency: 1, readDuringWrite: "dontCare", contents: [] }).named(
        name,
      );
    const parts: UInt[] = [];
    const wordsWidth = kind === "directory" ? 0 : Word.width * only.payload.width;
    if (bits.width > wordsWidth) {
      const tags = ram(kind === "directory" ? "entries" : "empty", bits.width - wordsWidth);
      when(write.and(only.valid.not()), () =>
        tags.write(line, bits.slice(bits.width - 1, wordsWidth)),
      );
      parts.push(tags.read(line, read));
    }
    if (wordsWidth > 0) {
      const words = ram("lines", wordsWidth);
      const lanes = fromBools(
        only.payload
          .toBools()
          .toReversed()
          .map((chosen) => only.valid.implies(chosen)),
      );
      words.preload(kind, kind === "shared" ? this.node : undefined);
      when(write, () => words.write(line, bits.truncate(wordsWidth), lanes));
      parts.push(words.read(line, read));
    }
    return typeOf(contents).fromBits(cat(...parts));
  }
}
