/** The test platform's memory: it answers the processor at once, and keeps full/empty bits. */

import { ASI, SYNCHRONISING } from "../../../../hdl/defs/asi.js";
import { DataRequest, Word } from "../../../../hdl/defs/processor-ports.js";
import { all, Bool, lookup, Module, mux, UInt, when } from "../../../../hdl/lang/index.js";
import { MEMORY_BYTES } from "../../../model/sparcle/platform.js";

const OPTIONS = SYNCHRONISING.modify | SYNCHRONISING.hold | SYNCHRONISING.trap;

function wordOf(address: UInt): UInt {
  return address.slice(Math.log2(MEMORY_BYTES) - 1, 2);
}

export class PlatformMemory extends Module {
  /** Its instruction comes in the next cycle. */
  readonly fetchAddress = this.input(Word);
  readonly instruction = this.output(Word);
  readonly request = this.input(DataRequest);
  readonly performs = this.input(Bool);
  readonly data = this.output(Word);
  readonly oddData = this.output(Word);
  readonly synchronising = this.output(Bool);
  readonly full = this.output(Bool);
  /** The request must end in a full/empty fault. */
  readonly refuses = this.output(Bool);

  private readonly words = this.memory(Word, MEMORY_BYTES / 4, { latency: 0, contents: [] });
  /** Fetches see a store only once its word is flushed, as through an instruction cache. */
  private readonly code = this.memory(Word, MEMORY_BYTES / 4, { latency: 1, contents: [] });
  private readonly empty = this.memory(Bool, MEMORY_BYTES / 4, { latency: 0, contents: [] });

  protected build(): void {
    const { words, code, empty, data, full, synchronising } = this;
    const { operation, size, address, asi, oddData } = this.request;
    const first = wordOf(address);
    const second = first.or(1);
    const double = size.is("double");
    const stores = operation.is("store", "swap", "compareSwap");
    const option = (bit: number): Bool => synchronising.and(asi.and(bit).ne(0));
    words.preload("program");
    code.preload("program");
    this.instruction.set(code.read(wordOf(this.fetchAddress)));
    when(this.performs.and(operation.is("flush")), () => code.write(first, data));
    data.set(words.read(first));
    this.oddData.set(words.read(second));
    full.set(empty.read(first).not());
    synchronising.set(asi.and(0xff & ~OPTIONS).eq(ASI.synchronising));
    this.refuses.set(option(SYNCHRONISING.trap).and(full.eq(stores)));

    const lanes = lookup(size, UInt(4), [
      ["byte", 0b1000],
      ["half", 0b1100],
      [["word", "double"], 0b1111],
    ]);
    const matches = operation.is("compareSwap").implies(data.eq(oddData));
    when(all(this.performs, stores, matches), () => {
      words.write(first, this.request.data, lanes.shr(address.truncate(2)));
      when(double, () => words.write(second, oddData));
    });
    when(this.performs.and(mux(synchronising, option(SYNCHRONISING.modify), stores)), () => {
      empty.write(first, stores.not());
      when(double, () => empty.write(second, stores.not()));
    });
  }
}
