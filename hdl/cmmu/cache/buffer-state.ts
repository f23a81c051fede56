/** The state of a transaction buffer, and how a line's buffer is found. */

import type { AddressKeys } from "../../defs/address-space.js";
import type { Needs } from "../../defs/parameters.js";
import { Bool, Bundle, Enum, Flipped, mux, select, Struct, UInt, Valid } from "../../lang/index.js";
import type { Type, ValueOf } from "../../lang/index.js";
import { Geometry } from "../geometry.js";
import type { SharedAddress } from "../geometry.js";
import { CACHE_TABLE } from "../protocol/cache-table.js";

const FLAGS = {
  /** The request has not been answered with data yet. */
  pending: Bool,
  /** An ACK has to be sent while the request stays pending. */
  owesAck: Bool,
  /** It holds a copy, or with `invalidated` the duty to answer for one. */
  holds: Bool,
  writable: Bool,
  dirty: Bool,
  /** The copy goes home as soon as it is here and unlocked. */
  invalidated: Bool,
};
export const FLAG_NAMES = Object.keys(FLAGS) as readonly (keyof typeof FLAGS)[];

/** A buffer is free if it is not `pending` and `holds` nothing. */
export const BufferState = Struct(FLAGS);
export type BufferState = ValueOf<typeof BufferState>;

export const Holding = Enum("Holding", CACHE_TABLE.states);

export function holdingOf({ pending, holds, writable }: BufferState): ValueOf<typeof Holding> {
  return select(
    [
      [pending, mux(writable, Holding.of("writePending"), "readPending")],
      [holds, mux(writable, Holding.of("readWrite"), "readOnly")],
    ],
    Holding.of("absent"),
  );
}

export type Search = Bundle<{
  address: Type<Valid<SharedAddress>>;
  /** The live buffer of that line, as a set of one or none. */
  matching: Type<UInt>;
  /** Its state. Without one, all clear. */
  found: typeof BufferState;
}>;

export function Search(machine: Needs<AddressKeys | "cmmu.transactionBuffers">): Type<Search> {
  return Bundle({
    address: Valid(new Geometry(machine).SharedAddress),
    matching: Flipped(UInt(machine.cmmu.transactionBuffers)),
    found: Flipped(BufferState),
  });
}
