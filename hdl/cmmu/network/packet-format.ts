/** A coherence packet as flits: the header, the address, and the line's four words if it has any. */

import { LINE_BYTES, LINE_WORDS, SLICE_BYTES } from "../../defs/address-map.js";
import { indexWidth, Struct, UInt } from "../../lang/index.js";
import { Age } from "../protocol/packets.js";

/** The header names the home, so the line's number within its slice is enough. */
export const AddressFlit = Struct({
  age: Age,
  line: UInt(indexWidth(SLICE_BYTES / LINE_BYTES)),
  empty: UInt(LINE_WORDS),
});

export const SHORT_PACKET_FLITS = 2;
export const LONG_PACKET_FLITS = SHORT_PACKET_FLITS + LINE_WORDS;
