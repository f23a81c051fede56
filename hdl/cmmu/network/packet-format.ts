/** A coherence packet as flits: the header, the address, and the line's words if it has any. */

import { HOME_SHIFT } from "../../defs/address-map.js";
import type { LineShape } from "../../defs/line.js";
import { WORD_BITS } from "../../defs/network.js";
import { Struct, UInt } from "../../lang/index.js";
import type { Type } from "../../lang/index.js";

export type AddressFlit = Struct<{
  /** The header names the home, so the line's number within its slice is enough. */
  line: Type<UInt>;
  /** With data, the line's empty bits. Without, the request's age. */
  detail: Type<UInt>;
}>;

export function AddressFlit({ shift }: LineShape): Type<AddressFlit> {
  const lineBits = HOME_SHIFT - shift;
  return Struct({ line: UInt(lineBits), detail: UInt(WORD_BITS - lineBits) });
}

export const SHORT_PACKET_FLITS = 2;

export function longPacketFlits({ words }: LineShape): number {
  return SHORT_PACKET_FLITS + words;
}
