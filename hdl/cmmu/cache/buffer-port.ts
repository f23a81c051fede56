/** How a command reaches the transaction buffers. */

import type { AddressKeys } from "../../defs/address-space.js";
import type { Needs } from "../../defs/parameters.js";
import { Bool, Bundle, Flipped, Struct, Valid } from "../../lang/index.js";
import type { Type } from "../../lang/index.js";
import { Geometry, type SharedAddress } from "../geometry.js";
import { LineState } from "./line-state.js";

export type BufferParameters = Needs<
  AddressKeys | "cache.dataKiB" | "cmmu.transactionBuffers" | "directory.scheme"
>;

const Copy = Struct({ state: LineState, deferred: Bool });
const Found = Valid(Copy);
/** With `owesAck`, an ACK has to be sent whatever becomes of the copy. */
const BufferState = Struct({ state: LineState, deferred: Bool, owesAck: Bool });

const FIELDS = {
  /** The live buffer of the line that is searched for. Without one it is all zeros. */
  found: Flipped(Found),
  /** No return is reading the buffers' lines. */
  readable: Flipped(Bool),
  /** The last free buffer is only for what will leave by the return channel. */
  hasFree: Flipped(Bool),
  hasSpare: Flipped(Bool),

  /** These go to the buffer that was found, or else to a free one, if there is any. */
  update: Valid(BufferState),
  takesLine: Bool,
  /** Sends the request that the new state waits for, for the first time or again. */
  request: Bool,

  /**
   * If the directory scheme says so, a line conflicts with the other read-only lines of its home and
   * directory row. They can be dropped unless one is awaited, locked or surrendered.
   */
  conflictsPinned: Flipped(Bool),
  dropConflicts: Bool,
};

export type BufferPort = Bundle<
  typeof FIELDS & Record<"search" | "newAddress", Type<Valid<SharedAddress>>>
>;

/** Written from the command's side. All of it is for one cycle. */
export function BufferPort(machine: Needs<AddressKeys>): Type<BufferPort> {
  const Address = Valid(new Geometry(machine).SharedAddress);
  return Bundle({ search: Address, newAddress: Address, ...FIELDS });
}
