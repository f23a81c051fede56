/** Tells a simulator's host what it needs to explain the data cache's misses. */

import type { AddressSpaceParameters } from "../../defs/address-space.js";
import { MISSES_PLUSARG, NodeNumber, printReport } from "../../defs/host.js";
import { DataRequest, Word } from "../../defs/processor-ports.js";
import {
  Bool,
  hex,
  indexWidth,
  Module,
  mux,
  plusarg,
  Struct,
  UInt,
  Valid,
  when,
} from "../../lang/index.js";
import { gate } from "../../lib/index.js";
import { Geometry } from "../geometry.js";
import { Command } from "./command.js";

/** With fewer, a word's use would be reported again more often. */
const REMEMBERED_LINES = 256;

/** Only prints read its state, so synthesis drops it all. Without the plusarg it stands still. */
export class MissMonitor extends Module<AddressSpaceParameters> {
  private readonly line = new Geometry(this.params).line;
  private readonly Uses = Struct({
    line: UInt(Word.width - this.line.shift),
    read: this.line.WordSet,
    written: this.line.WordSet,
  });

  readonly node = this.input(NodeNumber);
  /** The command asks for its line, or its line has come. */
  readonly command = this.input(Command);
  readonly asks = this.input(Bool);
  readonly arrives = this.input(Bool);
  /** An access that hits, and whether it needs the line writable. */
  readonly hit = this.input(Valid(DataRequest));
  readonly exclusive = this.input(Bool);

  private readonly cycle = this.reg(Word, 0);
  /** The words of shared lines whose use has been reported since the line came. */
  private readonly reported = this.memory(this.Uses, REMEMBERED_LINES, {
    latency: 0,
    contents: [],
  });

  protected build(): void {
    const { node, cycle } = this;
    const { operation, address } = this.command;
    when(plusarg(MISSES_PLUSARG, 1).bit(0), () => {
      cycle.set(cycle.add(1));
      this.reportUse();
      when(this.asks, () => printReport("miss", node, { address: hex(address), cycle }));
      when(this.arrives, () => {
        printReport("fill", node, {
          address: hex(address),
          cycle,
          write: operation.eq("writeData"),
        });
        this.reported.write(this.slotOf(address), this.Uses.zero);
      });
    });
  }

  private slotOf(address: UInt): UInt {
    return address.shr(this.line.shift).truncate(indexWidth(REMEMBERED_LINES));
  }

  private reportUse(): void {
    const { line: shape, exclusive, reported } = this;
    const { address, size } = this.hit.payload;
    when(this.hit.valid.and(address.msb), () => {
      const line = address.slice(Word.width - 1, shape.shift);
      const words = mux(size.eq("double"), shape.WordSet.of(0b11), 0b1).shl(
        shape.wordNumber(address),
      );
      const stored = reported.read(this.slotOf(address));
      const { read, written } = mux(stored.line.eq(line), stored, this.Uses.zero);
      when(words.and(mux(exclusive, written, read).not()).orReduce(), () => {
        printReport("use", this.node, {
          address: hex(address),
          words: hex(words),
          write: exclusive,
        });
        reported.write(this.slotOf(address), {
          line,
          read: read.or(words),
          written: written.or(gate(words, exclusive)),
        });
      });
    });
  }
}
