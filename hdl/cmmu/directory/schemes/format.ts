/** How a scheme encodes the sharers of one line. */

import type { Bool, Like, Type, UInt, Value } from "../../../lang/index.js";
import type { AddStatus, Pointers } from "../sharer-store.js";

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
  /** Adding a node that is recorded already changes nothing. `sharers` counts only if `ok`. */
  add(
    sharers: S,
    node: UInt,
    home: UInt,
  ): { readonly status: Like<AddStatus>; readonly sharers: S };
  coversOthers(sharers: S, node: UInt, home: UInt): Bool;
  /** Takes out one node, unless the set is `empty`. `popped` counts those taken out before. */
  pop(sharers: S, home: UInt, popped: UInt): Popped<S>;
  /** For a scheme whose `add` can answer `displace`: the victim, and the set without it. */
  displace?(sharers: S): { readonly victim: UInt; readonly rest: S };
  /** For a scheme whose `add` can answer `trap`. */
  pointers?(sharers: S): Like<Pointers>;
}
