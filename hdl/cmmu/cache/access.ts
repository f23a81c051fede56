/** What a load or store does to a line, full/empty bits included. */

import { isOrdinary, isPrefetch, isSynchronising, needsWriting } from "../../defs/access-kinds.js";
import { ASI, SYNCHRONISING } from "../../defs/asi.js";
import { type LineShape, type SharedLine, wordsOf } from "../../defs/line.js";
import type { DataRequest } from "../../defs/processor-ports.js";
import { any, Bool, cat, choose, mux, Struct, UInt } from "../../lang/index.js";
import type { ValueOf } from "../../lang/index.js";
import { gate } from "../../lib/index.js";

/** The meaning of a request's operation and ASI together. */
export const Flavour = Struct({
  /** The ASI names memory, and goes with the operation. */
  legal: Bool,
  /** It uses the full/empty bit, so it needs shared memory and sets the conditions. */
  synchronising: Bool,
  prefetch: Bool,
  flush: Bool,
  /** It needs the line read-write. */
  exclusive: Bool,
  /** A remote miss must not switch context. */
  holds: Bool,
  trapsIfFull: Bool,
  trapsIfEmpty: Bool,
  fills: Bool,
  empties: Bool,
});
export type Flavour = ValueOf<typeof Flavour>;

export function flavourOf(request: DataRequest): Flavour {
  const { operation, asi } = request;
  const loads = operation.eq("load");
  const stores = operation.is("store", "swap", "compareSwap");
  const flush = operation.eq("flush");
  const ordinary = isOrdinary(asi);
  const optioned = isSynchronising(asi);
  const option = (bit: number): Bool => isSynchronising(asi, bit);
  const emptyingStore = asi.eq(ASI.storeAndEmpty).and(stores);
  const prefetch = isPrefetch(asi).and(loads);
  const empties = option(SYNCHRONISING.modify).and(loads).or(emptyingStore);
  return Flavour.of({
    legal: any(ordinary, optioned, emptyingStore, prefetch),
    synchronising: optioned.or(emptyingStore),
    prefetch,
    flush,
    exclusive: needsWriting(request),
    holds: option(SYNCHRONISING.hold),
    trapsIfFull: option(SYNCHRONISING.trap).and(stores),
    trapsIfEmpty: option(SYNCHRONISING.trap).and(loads),
    fills: stores.and(ordinary.or(option(SYNCHRONISING.modify))),
    empties,
  });
}

export interface Outcome {
  readonly data: UInt;
  readonly oddData: UInt;
  /** The addressed word's bit before the access. */
  readonly full: Bool;
  readonly traps: Bool;
  /** The bits in which a `compareSwap` does not find what it expects. */
  readonly mismatch: UInt;
  readonly line: SharedLine;
}

/**
 * A byte or half word uses its word's bit. A double word tests the even word and updates both.
 * Unless `enabled`, the resulting line is the one given.
 */
export function perform(
  shape: LineShape,
  request: DataRequest,
  flavour: Flavour,
  line: SharedLine,
  enabled: Bool,
): Outcome {
  const { operation, size, address } = request;
  const words = wordsOf(line.data);
  const wordNumber = shape.wordNumber(address);
  const pair = wordNumber.slice(wordNumber.width - 1, 1);
  const [even, odd] = [0, 1].map((parity) =>
    choose(
      pair,
      words.filter((_, i) => i % 2 === parity),
    ),
  );
  const data = mux(wordNumber.bit(0), odd, even).named("addressedWord");
  const full = line.empty.bit(wordNumber).not().named("wordFull");

  const double = size.eq("double");
  const touched = gate(mux(double, shape.WordSet.of(0b11), 0b1).shl(wordNumber), enabled).named(
    "touchedWords",
  );
  const lanes = mux(
    size.eq("byte"),
    UInt(4).of(0b1000),
    mux(size.eq("half"), UInt(4).of(0b1100), 0b1111),
  );
  const written = gate(lanes.shr(address.slice(1, 0)), operation.ne("load")).named("writtenBytes");
  const bits = cat(
    ...written
      .toBools()
      .reverse()
      .map((lane) => lane.repeat(8)),
  ).named("writtenBits");
  const oddData = mux(double, request.oddData, request.data);
  const merged = words.map((word, i) => {
    const mask = gate(bits, touched.bit(i));
    return word.and(mask.not()).or((i % 2 === 0 ? request.data : oddData).and(mask));
  });

  return {
    data,
    oddData: odd,
    full,
    traps: mux(full, flavour.trapsIfFull, flavour.trapsIfEmpty),
    mismatch: gate(data.xor(request.oddData), operation.eq("compareSwap")),
    line: shape.Shared.of({
      data: cat(...merged),
      empty: line.empty.and(gate(touched, flavour.fills).not()).or(gate(touched, flavour.empties)),
    }),
  };
}
