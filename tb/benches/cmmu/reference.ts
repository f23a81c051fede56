/** The memory that every access is checked against. It shares no logic with the cache. */

import { ASI, SYNCHRONISING } from "../../../hdl/defs/asi.js";
import type { LineShape, SharedLine } from "../../../hdl/defs/line.js";
import type { DataResponse } from "../../../hdl/defs/processor-ports.js";
import { TRAP } from "../../../hdl/defs/traps.js";
import {
  Bool,
  cat,
  choose,
  fromBools,
  hex,
  indexWidth,
  memory,
  mux,
  Struct,
  text,
  UInt,
  Vec,
  when,
} from "../../../hdl/lang/index.js";
import type { Memory, Type } from "../../../hdl/lang/index.js";
import type { Thread } from "../../lang/index.js";
import { PRIVATE_SLOTS, SHARED_SLOTS } from "./lines.js";
import type { Access } from "./lines.js";

type Line = Struct<{ bytes: Type<Vec<UInt>>; empty: Type<Vec<Bool>> }>;

/**
 * Each access takes effect in the cycle in which it completes. Agreeing with that one order is
 * stricter than sequential consistency.
 */
export class Reference {
  private readonly lines: Memory<Line>;
  private readonly indexBits: number;

  constructor(
    private readonly t: Thread,
    nodes: number,
    private readonly shape: LineShape,
  ) {
    const Line = Struct({ bytes: Vec(UInt(8), shape.bytes), empty: Vec(Bool, shape.words) });
    const depth = SHARED_SLOTS + nodes * PRIVATE_SLOTS;
    this.lines = memory(Line, depth, { latency: 0, contents: [] }).named("reference");
    this.indexBits = indexWidth(depth);
  }

  /** What a slot of node 0 holds. */
  line(slot: UInt): SharedLine {
    const { bytes, empty } = this.lines.read(slot.resize(this.indexBits));
    return this.shape.Shared.of({ data: cat(...bytes.items), empty: fromBools(empty.items) });
  }

  /** For a node that the bench plays, and that has the only copy. */
  overwrite(slot: UInt, { data, empty }: SharedLine): void {
    const bytes = Vec(UInt(8), this.shape.bytes).fromBits(data).items.toReversed();
    this.lines.write(slot.resize(this.indexBits), { bytes, empty: empty.toBools() });
  }

  /** Call it under the condition that the access completes. */
  apply(node: number, { slot, request }: Access, response: DataResponse): void {
    const { operation, size, address, asi, data, oddData } = request;
    const wide = slot.extend(this.indexBits);
    const index = mux(slot.lt(SHARED_SLOTS), wide, wide.add(node * PRIVATE_SLOTS));
    const line = this.lines.read(index);
    const words = Array.from({ length: this.shape.words }, (_, i) =>
      cat(...line.bytes.items.slice(4 * i, 4 * i + 4)),
    );
    const wordNumber = this.shape.wordNumber(address);
    const [word, oddWord] = [choose(wordNumber, words), choose(wordNumber.or(1), words)];
    const empty = line.empty.at(wordNumber);

    const loads = operation.eq("load");
    const optioned = asi.ge(ASI.synchronising).and(asi.lt(ASI.storeAndEmpty));
    const has = (option: number): Bool => optioned.and(asi.and(option).ne(0));
    const hint = operation.eq("flush").or(asi.is(ASI.prefetchRead, ASI.prefetchWrite));
    const traps = has(SYNCHRONISING.trap).and(loads.eq(empty));
    const where = text`node ${node}: ${operation} of ${hex(address)} with ASI ${hex(asi)}`;
    const { t } = this;

    t.check(
      response.fault.eq(traps),
      where,
      text` ended with fault ${response.fault}, trap ${hex(response.trap)}`,
    );
    when(traps, () => t.check(response.trap.eq(TRAP.fullEmpty), where, " took the wrong trap"));
    when(traps.or(hint).not(), () => {
      when(operation.ne("store"), () => {
        t.check(response.data.eq(word), where, text` read ${hex(response.data)}, not ${hex(word)}`);
        t.check(
          size.eq("double").implies(response.oddData.eq(oddWord)),
          where,
          " read a wrong odd word",
        );
      });
      t.check(
        response.conditionValid.eq(asi.ge(ASI.synchronising)),
        where,
        " sets the wrong conditions",
      );
      t.check(
        response.conditionValid.implies(response.full.ne(empty)),
        where,
        " saw the wrong full/empty bit",
      );

      const stores = loads.not().and(operation.eq("compareSwap").implies(word.eq(oddData)));
      const covers = (byte: number): Bool =>
        address.truncate(this.shape.shift).xor(byte).shr(size.asUInt()).eq(0);
      const bytes = line.bytes.map((old, i) => {
        const source = mux(size.eq("double").and(Bool.of(i % 8 >= 4)), oddData, data);
        return mux(stores.and(covers(i)), source.shr(24 - 8 * (i % 4)).truncate(8), old);
      });
      const fills = stores.and(asi.lt(ASI.synchronising).or(has(SYNCHRONISING.modify)));
      const empties = loads.and(has(SYNCHRONISING.modify)).or(asi.eq(ASI.storeAndEmpty));
      const bits = line.empty.map((old, i) => {
        const touched = wordNumber.eq(i).or(covers(4 * i));
        return mux(touched.and(fills.or(empties)), empties, old);
      });
      when(stores.or(empties), () => this.lines.write(index, { bytes, empty: bits }));
    });
  }
}
