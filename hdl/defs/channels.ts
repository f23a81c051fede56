/** Between a {@link NetworkPort} and a stream for each channel, in the order of the channels. */

import { assert, fromBools, reg } from "../lang/index.js";
import type { Stream, UInt } from "../lang/index.js";
import { fromOneHot, gate, roundRobin, streamOf, toOneHot } from "../lib/index.js";
import { mergeOneHot } from "../lib/one-hot.js";
import { Channel, ChannelMask, CHANNELS } from "./network.js";
import type { Flit, NetworkPort } from "./network.js";

/** Channels take turns flit by flit. */
export function mergeChannels(port: NetworkPort, streams: readonly Stream<Flit>[]): void {
  const movable = fromBools(streams.map(({ valid }) => valid)).and(port.ready);
  const grant = roundRobin(movable, movable.orReduce());
  const flits = streams.map(({ payload }) => payload);
  port.transfer.valid.set(movable.orReduce());
  port.transfer.payload.set({
    channel: Channel.fromBits(fromOneHot(grant)),
    flit: mergeOneHot(grant, flits),
  });
  streams.forEach(({ ready }, i) => ready.set(grant.bit(i)));
}

/** No stream's `ready` may depend on its `valid`. */
export function splitChannels(port: NetworkPort): Stream<Flit>[] {
  const { valid, payload } = port.transfer;
  const streams = CHANNELS.map((channel) =>
    streamOf(valid.and(payload.channel.eq(channel)), payload.flit),
  );
  port.ready.set(fromBools(streams.map(({ ready }) => ready)));
  return streams;
}

function channelSent({ transfer }: NetworkPort): UInt {
  return gate(toOneHot(transfer.payload.channel.asUInt(), CHANNELS.length), transfer.valid);
}

/** The timing rules of the two ports between a node and its router. */
export function checkNetworkPorts(ports: { inject: NetworkPort; eject: NetworkPort }): void {
  for (const name of ["inject", "eject"] as const) {
    const unready = channelSent(ports[name]).and(ports[name].ready.not());
    assert(unready.eq(0), `a flit was ${name}ed on a channel that was not ready`);
  }
  // A `ready` that came and went could starve its channel.
  const { eject } = ports;
  const promised = reg(ChannelMask, 0).named("promisedChannels");
  promised.set(eject.ready.and(channelSent(eject).not()));
  assert(
    promised.and(eject.ready.not()).eq(0),
    "a channel stopped being ready before a flit had come",
  );
}
