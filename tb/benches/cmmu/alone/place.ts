/** Places the machine's own CMMU, with its memories, and turns its network port into packets. */

import { checkNetworkPorts, mergeChannels, splitChannels } from "../../../../hdl/defs/channels.js";
import { LineShape } from "../../../../hdl/defs/line.js";
import { memoryPorts } from "../../../../hdl/defs/memory-port.js";
import { type ChannelName, CHANNELS, Flit } from "../../../../hdl/defs/network.js";
import type { MachineParameters } from "../../../../hdl/defs/parameters.js";
import { noTranslation, setTranslation } from "../../../../hdl/defs/translation.js";
import {
  type Bool,
  connect,
  instance,
  mux,
  Stream,
  type UInt,
  wire,
} from "../../../../hdl/lang/index.js";
import { recordOf } from "../../../../hdl/lib/index.js";
import { Cmmu } from "../../../../hdl/machine/cmmu.js";
import { attachBlockRams } from "../../../../hdl/machine/memories.js";
import type { Thread } from "../../../lang/index.js";
import { NO_STALLS, StallNoise, withStalls } from "../../memory-stalls.js";
import { type Packet, PacketReceiver, PacketSender } from "./packets.js";

export type ProtocolChannel = Exclude<ChannelName, "message">;
export const PROTOCOL_CHANNELS = CHANNELS.filter((name) => name !== "message");

export interface Stalls {
  /** Whether the memories stall at random. */
  readonly memories: Bool;
  /** The channels on which a flit may leave, and arrive. */
  readonly outward: UInt;
  readonly inward: UInt;
}

export interface LoneCmmu {
  readonly cmmu: Cmmu;
  readonly shape: LineShape;
  readonly toCmmu: Readonly<Record<ProtocolChannel, Stream<Packet>>>;
  readonly fromCmmu: Readonly<Record<ProtocolChannel, Stream<Packet>>>;
  readonly messages: Readonly<Record<"toCmmu" | "fromCmmu", Stream<Flit>>>;
}

function throttled(source: Stream<Flit>, open: Bool): Stream<Flit> {
  const sink = wire(Stream(Flit));
  sink.valid.set(source.valid.and(open));
  sink.payload.set(source.payload);
  source.ready.set(sink.ready.and(open));
  return sink;
}

export function placeCmmu(
  t: Thread,
  machine: MachineParameters,
  node: number,
  stalls: Stalls,
): LoneCmmu {
  const cmmu = instance(Cmmu, machine, "cmmu");
  cmmu.node.set(node);
  cmmu.fetch.supervisor.set(1);
  if (cmmu.ucu) setTranslation(cmmu.ucu, noTranslation(cmmu.fetch, cmmu.data));
  const memories = memoryPorts((kind) => {
    const noise = mux(stalls.memories, StallNoise.fromBits(t.noise(StallNoise.width)), NO_STALLS);
    return withStalls(cmmu[`${kind}Memory`], noise);
  });
  attachBlockRams(memories, cmmu.node, machine);

  const line = { cache: { lineBytes: new LineShape(machine).bytes } };
  const senders = recordOf(PROTOCOL_CHANNELS, (name) =>
    instance(PacketSender, line, `${name}Sender`),
  );
  const receivers = recordOf(PROTOCOL_CHANNELS, (name) =>
    instance(PacketReceiver, line, `${name}Receiver`),
  );
  const messages = {
    toCmmu: wire(Stream(Flit)).named("arrivingMessage"),
    fromCmmu: wire(Stream(Flit)).named("leavingMessage"),
  };
  const leaving = splitChannels(cmmu.inject);
  const arriving = CHANNELS.map((name, i) => {
    connect(
      name === "message" ? messages.fromCmmu : receivers[name].flits,
      throttled(leaving[i], stalls.outward.bit(i)),
    );
    return throttled(
      name === "message" ? messages.toCmmu : senders[name].flits,
      stalls.inward.bit(i),
    );
  });
  mergeChannels(cmmu.eject, arriving);
  checkNetworkPorts(cmmu);
  for (const name of PROTOCOL_CHANNELS)
    for (const end of [senders, receivers]) end[name].node.set(node);
  return {
    cmmu,
    shape: new LineShape(machine),
    toCmmu: recordOf(PROTOCOL_CHANNELS, (name) => senders[name].packets),
    fromCmmu: recordOf(PROTOCOL_CHANNELS, (name) => receivers[name].packets),
    messages,
  };
}
