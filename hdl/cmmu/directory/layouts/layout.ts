/** How entries are arranged in the rows of the directory memory. */

import type { Bool, Like, Struct, Type, UInt } from "../../../lang/index.js";
import type { Meta, Placement } from "../sharer-store.js";

/** `sharers` holds the bits of the scheme's format. */
export type Entry = Struct<{ meta: Type<Meta>; sharers: Type<UInt> }>;

/** What the engine does with the entry that it was given. */
export interface Change {
  readonly entry: Entry;
  /** The node that it adds as a sharer, if it does. */
  readonly adds: Bool;
  readonly node: UInt;
  /** The entry says no more than a blank one. */
  readonly idle: Bool;
}

export interface Found {
  readonly entry: Entry;
  readonly placement: Like<Placement>;
  /** The line that `entry` describes. */
  readonly line: UInt;
  /** The whole row after a change. */
  changed(change: Change): UInt;
}

/** A row of all zeros must mean that every line in it is uncached. */
export interface Layout {
  readonly rows: number;
  /** The bits of a row, by purpose. */
  readonly bits: Readonly<Record<"sharers" | "protocol" | "tags" | "replacement", number>>;
  /** A line's row is its low bits. `allocates` says that the line needs an entry if it has none. */
  find(row: UInt, line: UInt, allocates: Bool): Found;
}
