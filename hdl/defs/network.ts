/** Flits, packet headers and the ports of the network. */

import { Bool, Bundle, Enum, Flipped, Struct, UInt, Valid } from "../lang/index.js";
import type { Type, ValueOf } from "../lang/index.js";
import { PackedWord } from "../lib/packed-word.js";
import { NODE_BITS } from "./address-map.js";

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

export const WORD_BITS = Header.width;

export type Flit = Struct<{ last: Type<Bool>; data: Type<UInt> }>;
export type ChannelFlit = Struct<{ channel: typeof Channel; flit: Type<Flit> }>;

/** A flit of two words has one more bit, which says that the second is missing. */
export function flitOf(bits: number): Type<Flit> {
  return Struct({ last: Bool, data: UInt(bits > WORD_BITS ? bits + 1 : bits) });
}

export function channelFlitOf(bits: number): Type<ChannelFlit> {
  return Struct({ channel: Channel, flit: flitOf(bits) });
}

export type Link = Bundle<{ transfer: Type<Valid<ChannelFlit>>; credits: Type<UInt> }>;

/** One direction between routers. Each credit frees one place in that channel's buffer. */
export function Link(flitBits: number): Type<Link> {
  return Bundle({ transfer: Valid(channelFlitOf(flitBits)), credits: Flipped(ChannelMask) });
}

export type NetworkPort = Bundle<{ transfer: Type<Valid<ChannelFlit>>; ready: Type<UInt> }>;

export function portOf(flitBits: number): Type<NetworkPort> {
  return Bundle({ transfer: Valid(channelFlitOf(flitBits)), ready: Flipped(ChannelMask) });
}

/** A node sends and receives words, whatever the width of the links. */
export const Flit = flitOf(WORD_BITS);

/**
 * One direction between a node and its router: all that a node knows of the network.
 *
 * - A flit may be sent only on a channel that is `ready`, and is then taken in that cycle.
 * - `ready` does not depend on the transfer in the same cycle.
 * - The router may answer `ready` a cycle late, so a node keeps it up until a flit has come.
 * - A flit after a `last` one on its channel is a header. Channels interleave; one's packets do not.
 *
 *     cycle           0    1    2    3    4
 *     ready[grant]    1    1    0    1    1
 *     transfer        -    H    -    B    last
 */
export const NetworkPort = portOf(WORD_BITS);

/** The names of a node's links, which are also its ports'. A topology need not use them all. */
export const DIRECTIONS = ["north", "east", "south", "west"] as const;
export type Direction = (typeof DIRECTIONS)[number];

/** The counter of the flits that a node sends on each link. */
export const LINK_COUNTERS = {
  north: "flitsNorth",
  east: "flitsEast",
  south: "flitsSouth",
  west: "flitsWest",
} as const satisfies Record<Direction, string>;
