/** The packets of the coherence protocol. */

import type { ChannelName } from "../../defs/network.js";
import { any, Enum, UInt } from "../../lang/index.js";
import type { Bool, ValueOf } from "../../lang/index.js";

/** A packet's position here is its major opcode. `paper` is its name in the Alewife papers. */
export const PACKETS = {
  read: { paper: "RREQ", channel: "request", data: false },
  write: { paper: "WREQ", channel: "request", data: false },
  invalidateRead: { paper: "INVR", channel: "invalidation", data: false },
  invalidateWrite: { paper: "INVW", channel: "invalidation", data: false },
  ack: { paper: "ACK", channel: "return", data: false },
  update: { paper: "UPDATE", channel: "return", data: true },
  readData: { paper: "RDATA", channel: "grant", data: true },
  writeData: { paper: "WDATA", channel: "grant", data: true },
  busy: { paper: "BUSY", channel: "grant", data: false },
} as const satisfies Record<string, { paper: string; channel: ChannelName; data: boolean }>;

export type PacketName = keyof typeof PACKETS;
export const PACKET_NAMES = Object.keys(PACKETS) as readonly PacketName[];

export const Opcode = Enum("Opcode", PACKET_NAMES);
export type Opcode = ValueOf<typeof Opcode>;

/** How often a request has been refused. It stops counting at all ones. */
export const Age = UInt(10);
/** A younger request takes its chance, because a reservation leaves the line idle for a while. */
export const RESERVING_AGE = 8;

export function carriesData(opcode: Opcode, channel: ChannelName): Bool {
  const names = PACKET_NAMES.filter(
    (name) => PACKETS[name].channel === channel && PACKETS[name].data,
  );
  return any(...names.map((name) => opcode.eq(name)));
}
