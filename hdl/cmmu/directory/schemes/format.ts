/** How a scheme encodes the sharers of one block. */

import type { Bool, Like, Type, UInt, Value } from "../../../lang/index.js";
import type { AddStatus, Pointers } from "../sharer-store.js";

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
  /** Takes out one node, unless the set is `empty`. */
  pop(sharers: S, home: UInt): { readonly empty: Bool; readonly node: UInt; readonly rest: S };
  /** For a scheme whose `add` can answer `displace`: the victim, and the set without it. */
  displace?(sharers: S): { readonly victim: UInt; readonly rest: S };
  /** For a scheme whose `add` can answer `trap`. */
  pointers?(sharers: S): Like<Pointers>;
}
