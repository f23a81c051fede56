/** The ports between the processor and its memory system. Each is written from the processor's side. */

import { Bool, Bundle, Enum, Flipped, indexWidth, Struct, UInt, Valid } from "../lang/index.js";
import type { Type, ValueOf } from "../lang/index.js";

export const Word = UInt(32);
export const TrapType = UInt(8);
export const InterruptLevel = UInt(4);
/** Wide enough for any machine, so that the processor does not depend on the node count. */
const MAX_CONTEXTS = 8;
export const ContextNumber = UInt(indexWidth(MAX_CONTEXTS));

/**
 * The processor presents an address in every cycle, and the answer comes in the next: `done` or
 * `fault`, never both. With neither it is a miss: the cache fills by itself, and the processor asks
 * again.
 */
export const FetchPort = Bundle({
  address: Word,
  supervisor: Bool,
  done: Flipped(Bool),
  instruction: Flipped(Word),
  fault: Flipped(Bool),
});
export type FetchPort = ValueOf<typeof FetchPort>;

export const Operation = Enum("Operation", ["load", "store", "swap", "compareSwap", "flush"]);
export const Size = Enum("Size", ["byte", "half", "word", "double"]);

export const DataRequest = Struct({
  operation: Operation,
  size: Size,
  address: Word,
  asi: UInt(8),
  /** What a store writes. A byte or half word is repeated across the word. */
  data: Word,
  /** The second word of a double store, or the value that `compareSwap` expects. */
  oddData: Word,
  context: ContextNumber,
  supervisor: Bool,
  /** Whether a remote miss may end in a fault. It alone may change while the request is held. */
  maySwitch: Bool,
});
export type DataRequest = ValueOf<typeof DataRequest>;

export const DataResponse = Struct({
  done: Bool,
  /** With `done`: the whole word that holds the address, as it was before any store. */
  data: Word,
  /** With `done`: the second word of a double load. */
  oddData: Word,
  /** With `done`: whether the access sets the coprocessor conditions. */
  conditionValid: Bool,
  full: Bool,
  /** The access has changed nothing, and ends in this trap. */
  fault: Bool,
  trap: TrapType,
});
export type DataResponse = ValueOf<typeof DataResponse>;

/**
 * A request is answered in the same cycle by `done` or `fault`, or else it is held and must stay.
 * In the cycle before a request first appears, `nextAddress` must be its address. The cycle
 * after a fault has no request.
 */
export const DataPort = Bundle({
  nextAddress: Word,
  request: Valid(DataRequest),
  response: Flipped(DataResponse),
  trapsEnabled: Bool,
  /** An interrupt would be taken, so a held access may end in `accessAborted`. */
  interruptWaiting: Bool,
});
export type DataPort = ValueOf<typeof DataPort>;

/** One bit for each context. */
export function ContextMask(contexts: number): Type<UInt> {
  return UInt(contexts);
}
