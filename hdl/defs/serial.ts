/** The protocol between a host and a board. The hardware and the host's driver both read it here. */

import { Struct, UInt } from "../lang/index.js";
import { HOST_OPERATIONS, HOST_OUTCOMES } from "./host-commands.js";

/** The first byte of the reply to `describe`. */
export const SERIAL_VERSION = 1;

/** Both boards' clocks are whole multiples of it. */
export const DEFAULT_BAUD = 1_000_000;

/** Packets are framed as in SLIP (RFC 1055), and end in a CRC-32, least significant byte first. */
export const SLIP = { end: 0xc0, escape: 0xdb, escapedEnd: 0xdc, escapedEscape: 0xdd } as const;
export const CRC_BYTES = 4;
/** The longest request, with its CRC. A longer one is dropped. */
export const MOST_REQUEST_BYTES = 512;

/**
 * The machine's own operations keep their codes. To repeat any request does no harm, so a host
 * that hears nothing simply asks again.
 */
export const REQUESTS = {
  ...(Object.fromEntries(HOST_OPERATIONS.map((name, code) => [name, code])) as Record<
    (typeof HOST_OPERATIONS)[number],
    number
  >),
  /** The reply is the protocol's version, then the machine's config as JSON. */
  describe: 0x10,
  /** The address is how many bytes of events the host has had. The reply is those that follow. */
  poll: 0x11,
  stop: 0x12,
  /** Loads and starts the program in the boot ROM. */
  boot: 0x13,
} as const;
export type RequestName = keyof typeof REQUESTS;

/** The last byte of a reply. The machine's own outcomes keep their codes. */
export const REPLY_OUTCOMES = [
  ...HOST_OUTCOMES,
  /** No host has asked for `describe` since the board was reset, so whatever one began is lost. */
  "reset",
] as const;
export type ReplyOutcome = (typeof REPLY_OUTCOMES)[number];

/** Most significant byte first. The words of a write follow it. */
export const RequestHeader = Struct({
  /** Starts the reply, which ends in the outcome. */
  sequence: UInt(8),
  operation: UInt(8),
  /** How many words to write, read or count. */
  words: UInt(8),
  /** For `start`, this and the address are the run's limit in cycles, or zero for none. */
  node: UInt(16),
  address: UInt(32),
});
export const HEADER_BYTES = RequestHeader.width / 8;
export const CYCLE_LIMIT_BITS = 48;

/** A request with this sequence number gets no reply. */
export const UNANSWERED = 0;
export const EVERY_NODE = 0xffff;
