/** The states of the cache table, as the buffers and the array keep them. */

import { Enum } from "../../lang/index.js";
import type { Bool, ValueOf } from "../../lang/index.js";
import { CACHE_TABLE } from "../protocol/cache-table.js";

export const LineState = Enum("LineState", CACHE_TABLE.states);
export type LineState = ValueOf<typeof LineState>;

export const CacheInput = Enum("CacheInput", CACHE_TABLE.inputs);
export type CacheInput = ValueOf<typeof CacheInput>;

export const PENDING_STATES = ["readPending", "writePending"] as const;

/** The first four, with the same codes. A private line is never `readOnly`. */
export const ArrayState = Enum("ArrayState", ["absent", "readOnly", "clean", "dirty"]);
export type ArrayState = ValueOf<typeof ArrayState>;

export function fromArrayState(state: ArrayState): LineState {
  return LineState.fromBits(state.asUInt().extend(LineState.width));
}

export function toArrayState(state: LineState): ArrayState {
  return ArrayState.fromBits(state.asUInt().truncate(ArrayState.width));
}

/** These are the codes above the array's. */
export function isPending(state: LineState): Bool {
  return state.asUInt().msb;
}
