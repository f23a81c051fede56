/** Flits, packet headers and the ports of the mesh. */

import { Bool, Bundle, Enum, Flipped, indexWidth, Struct, UInt, Valid } from "../lang/index.js";
import type { ValueOf } from "../lang/index.js";
import { NODE_BITS } from "./address-map.js";
import { PackedWord } from "./packed-word.js";

/**
 * The virtual channels. Taking a packet from one of the first four may wait only for room in a
 * later one of them, so coherence traffic cannot deadlock. Messages depend on software.
 */
export const CHANNELS = ["request", "invalidation", "return", "grant", "message"] as const;
export type ChannelName = (typeof CHANNELS)[number];
export const Channel = Enum("Channel", CHANNELS);
/** One bit for each channel, in the order of {@link CHANNELS}. */
export const ChannelMask = UInt(CHANNELS.length);

/** The first word of every packet, from bit 0 up. */
export const HEADER_FIELDS = {
  destination: NODE_BITS,
  source: NODE_BITS,
  minor: 8,
  major: 6,
} as const;
export const Header = PackedWord(HEADER_FIELDS);
export type Header = ValueOf<typeof Header>;

export const Flit = Struct({ last: Bool, data: UInt(Header.width) });
export type Flit = ValueOf<typeof Flit>;

export const ChannelFlit = Struct({ channel: Channel, flit: Flit });
export type ChannelFlit = ValueOf<typeof ChannelFlit>;

/** One direction between routers. Each credit frees one place in that channel's buffer. */
export const Link = Bundle({ transfer: Valid(ChannelFlit), credits: Flipped(ChannelMask) });
export type Link = ValueOf<typeof Link>;

/**
 * One direction between a router and its node. A flit may be sent only on a channel that is
 * `ready`, and `ready` does not depend on the transfer. Packets on one channel never interleave.
 */
export const NetworkPort = Bundle({ transfer: Valid(ChannelFlit), ready: Flipped(ChannelMask) });
export type NetworkPort = ValueOf<typeof NetworkPort>;

export const DIRECTIONS = ["north", "east", "south", "west"] as const;
export type Direction = (typeof DIRECTIONS)[number];

export interface MeshShape {
  /** A power of two, so the low bits of a node's number are its column and the rest its row. */
  readonly columns: number;
  readonly rows: number;
}

/** The places after the last node hold a router alone, so that X-then-Y routes always exist. */
export function meshShape(nodes: number): MeshShape {
  const columns = 2 ** Math.floor(indexWidth(nodes) / 2);
  return { columns, rows: Math.ceil(nodes / columns) };
}
