/** How a scheme encodes the sharers of one line. */

import type { Bool, Like, Type, UInt, Value } from "../../../lang/index.js";
import type { Pointers } from "../sharer-store.js";

export interface Popped<S extends Value> {
  readonly empty: Bool;
  readonly node: UInt;
  /** If false, `node` was only a candidate, and is not in the set. */
  readonly covered?: Bool;
  readonly rest: S;
}

/** All functions are combinational. A set of all zeros is empty. */
export interface SharerFormat<S extends Value = Value> {
  readonly Sharers: Type<S>;
  /**
   * Adding a node that is recorded already changes nothing. If there is no room, it `overflows`,
   * and `sharers` does not count.
   */
  add(sharers: S, node: UInt, home: UInt): { readonly sharers: S; readonly overflows?: Bool };
  /** Whether any node but this one may be a sharer. */
  coversOthers(sharers: S, node: UInt, home: UInt): Bool;
  /** Takes out one node, unless the set is `empty`. `popped` counts those taken out before. */
  pop(sharers: S, home: UInt, popped: UInt): Popped<S>;
  /** For a format that can overflow: the victim, and the set without it. */
  displace?(sharers: S): { readonly victim: UInt; readonly rest: S };
  /** @internal For a scheme whose overflows go to software instead. */
  pointers?(sharers: S): Like<Pointers>;
}
