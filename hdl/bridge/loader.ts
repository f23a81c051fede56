/** Writes what the host loads, as one more master of each of a node's memories. */

import { SHARED_BIT, WORD_SHIFT } from "../defs/address-map.js";
import { MEMORY_KINDS, type MemoryKind, type MemoryPort } from "../defs/memory-port.js";
import { Word } from "../defs/processor-ports.js";
import { Bool, connect, indexWidth, Module, Stream, Struct, typeOf, UInt } from "../lang/index.js";
import type { Type, Value, ValueOf } from "../lang/index.js";
import { filterStream, fork, mapStream, toOneHot } from "../lib/index.js";

/** A write of one word, or the clearing of one line in all three memories. */
export const MemoryLoad = Struct({ clear: Bool, address: Word, data: Word });
export type MemoryLoad = ValueOf<typeof MemoryLoad>;

export type LoaderParameters = Readonly<Record<MemoryKind, Type<MemoryPort<Value>>>>;

/** A load is taken once every memory that it concerns has taken its write. */
export class Loader extends Module<LoaderParameters> {
  /** Its data must be zero with `clear`. */
  readonly load = this.input(Stream(MemoryLoad));
  readonly privateMemory = this.output(this.params.private);
  readonly sharedMemory = this.output(this.params.shared);
  readonly directoryMemory = this.output(this.params.directory);

  protected build(): void {
    const { clear, address, data } = this.load.payload;
    const shared = address.bit(SHARED_BIT);
    const concerns = {
      private: clear.or(shared.not()),
      shared: clear.or(shared),
      directory: clear,
    };
    const lineWords = this.privateMemory.request.payload.only.payload.width;
    const lineShift = WORD_SHIFT + indexWidth(lineWords);
    const words = toOneHot(address.slice(lineShift - 1, WORD_SHIFT), lineWords);

    fork(this.load, MEMORY_KINDS.length).forEach((branch, i) => {
      const kind = MEMORY_KINDS[i];
      const { request, response } = this[`${kind}Memory`];
      const Contents = typeOf(request.payload.contents);
      const bits = kind === "directory" ? UInt(1).zero : data.repeat(lineWords);
      const write = typeOf(request.payload).of({
        write: 1,
        line: address.shr(lineShift).truncate(request.payload.line.width),
        only: { valid: clear.not(), payload: words },
        contents: Contents.fromBits(bits.extend(Contents.width)),
      });
      connect(
        request,
        mapStream(
          filterStream(branch, () => concerns[kind]),
          () => write,
        ),
      );
      response.ready.set(1);
    });
  }
}
