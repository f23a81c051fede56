/** The part of the CMMU that keeps memory coherent. */

import { InspectionRequest, NodeNumber } from "../defs/host.js";
import { shareMemory } from "../defs/memory-arbiter.js";
import { type ChannelName, CHANNELS, Flit, NetworkPort } from "../defs/network.js";
import type { Needs } from "../defs/parameters.js";
import { ContextMask, DataPort, FetchPort } from "../defs/processor-ports.js";
import { FetchPage } from "../defs/translation.js";
import { Bool, connect, instance, Module, Stream, Struct, when } from "../lang/index.js";
import { mapStream, recordOf } from "../lib/index.js";
import { DataCache } from "./cache/data-cache.js";
import { CACHE_EVENTS } from "./cache/events.js";
import { InstructionCache } from "./cache/instruction-cache.js";
import { Home } from "./directory/home.js";
import { DirectoryPort } from "./directory/layouts/index.js";
import { SoftwarePort } from "./directory/software-port.js";
import { SharerStore } from "./directory/store.js";
import { Geometry, type Packet, type PacketHead } from "./geometry.js";
import { DmaShape } from "./messages/dma-port.js";
import { NetworkInterface } from "./network/network-interface.js";
import { ProtocolChannel } from "./network/protocol-channel.js";

export const MEMORY_EVENTS = [
  ...CACHE_EVENTS,
  "instructionMisses",
  "invalidations",
  "directoryTraps",
] as const;

export type MemorySystemParameters = Needs<
  "nodes" | "memory" | "cache" | "cmmu" | "directory" | "cpu.contexts" | "ucu.enabled"
>;

/** The caches, the home, and their ways to the three memories and to the network. */
export class MemorySystem extends Module<MemorySystemParameters> {
  private readonly geometry = new Geometry(this.params);

  readonly node = this.input(NodeNumber);
  readonly fetch = this.input(FetchPort);
  readonly fetchPage = this.input(FetchPage);
  readonly data = this.input(DataPort);
  readonly wake = this.output(ContextMask(this.params.cpu.contexts));
  readonly software = this.input(SoftwarePort(this.params));
  readonly dma = this.input(new DmaShape(this.params).Port);
  /** The message channel, which shares the network port with the protocol's four. */
  readonly outgoing = this.input(Stream(Flit));
  readonly incoming = this.output(Stream(Flit));

  readonly privateMemory = this.output(this.geometry.PrivatePort);
  readonly sharedMemory = this.output(this.geometry.SharedPort);
  readonly directoryMemory = this.output(DirectoryPort(this.params));
  readonly inject = this.output(NetworkPort);
  readonly eject = this.input(NetworkPort);

  readonly events = this.output(Struct(recordOf(MEMORY_EVENTS, () => Bool)));
  /** While the node is halted, the host's reads take the place of DMA's. */
  readonly inspection = this.input(InspectionRequest);
  readonly halt = this.input(Bool);
  readonly report = this.input(Bool);

  private readonly instructionCache = this.instance(InstructionCache, this.params);
  private readonly dataCache = this.instance(DataCache, this.params);
  private readonly home = this.instance(Home, this.params);
  private readonly store = this.instance(SharerStore, this.params);
  private readonly network = this.instance(NetworkInterface);

  private readonly id = this.node.truncate(this.geometry.NodeId.width);

  protected build(): void {
    this.connectCaches();
    this.connectHome();
    this.connectMemories();
    this.connectChannels();
    this.serveHost();
    this.events.set({
      ...recordOf(CACHE_EVENTS, (name) => this.dataCache.events[name]),
      instructionMisses: this.instructionCache.missed,
      invalidations: this.home.invalidations.fire,
      directoryTraps: this.software.trap.valid,
    });
  }

  private connectCaches(): void {
    const { instructionCache, dataCache } = this;
    connect(instructionCache.processor, this.fetch);
    instructionCache.page.set(this.fetchPage);
    connect(instructionCache.flush, dataCache.flushed);
    connect(dataCache.processor, this.data);
    connect(dataCache.dma, this.dma);
    this.wake.set(dataCache.wake);
    dataCache.node.set(this.node);
    dataCache.report.set(this.report);
  }

  private connectHome(): void {
    const { home, store } = this;
    connect(home.software, this.software);
    connect(store.engine, home.store);
    connect(this.directoryMemory, store.directory);
    store.home.set(this.id);
    home.node.set(this.id);
  }

  private connectMemories(): void {
    const { dataCache, instructionCache, home } = this;
    shareMemory("privateArbiter", this.privateMemory, [
      { port: dataCache.privateMemory },
      { port: instructionCache.privateMemory, only: "reads" },
    ]);
    shareMemory("sharedArbiter", this.sharedMemory, [
      { port: home.shared, claims: home.claimsMemory },
      { port: dataCache.sharedMemory },
    ]);
  }

  private connectChannels(): void {
    const { dataCache, home, network } = this;
    connect(this.inject, network.inject);
    connect(network.eject, this.eject);
    this.shortChannel("request", dataCache.requests, home.requests);
    this.shortChannel("invalidation", home.invalidations, dataCache.invalidations);
    this.longChannel("return", dataCache.returns, home.returns);
    this.longChannel("grant", home.grants, dataCache.grants);
    this.joinNetwork("message", this.outgoing, this.incoming);
  }

  private joinNetwork(channel: ChannelName, from: Stream<Flit>, to: Stream<Flit>): void {
    connect(this.network.outgoing[CHANNELS.indexOf(channel)], from);
    connect(to, this.network.incoming[CHANNELS.indexOf(channel)]);
  }

  /** Gives the stream of the packets that arrive. */
  private channel(channel: ChannelName, from: Stream<Packet>): Stream<Packet> {
    const made = instance(ProtocolChannel, { machine: this.params, channel }, `${channel}Channel`);
    made.node.set(this.id);
    connect(made.send, from);
    this.joinNetwork(channel, made.outgoing, made.incoming);
    return made.receive;
  }

  private longChannel(name: ChannelName, from: Stream<Packet>, to: Stream<Packet>): void {
    connect(to, this.channel(name, from));
  }

  private shortChannel(name: ChannelName, from: Stream<PacketHead>, to: Stream<PacketHead>): void {
    const { Packet, line } = this.geometry;
    const packets = mapStream(from, (head) => Packet.of({ head, contents: line.Shared.zero }));
    const arriving = mapStream(this.channel(name, packets), ({ head }) => head);
    connect(to, arriving);
  }

  private serveHost(): void {
    const { dataCache, instructionCache, halt } = this;
    const { address, read, clears } = this.inspection;
    const { dma } = dataCache;
    dataCache.inspection.set({
      valid: halt,
      payload: { home: this.geometry.sharedAddress(address).home, clears },
    });
    instructionCache.halt.set(halt);
    when(halt, () => {
      dma.reads.valid.set(read);
      dma.reads.payload.set(new DmaShape(this.params).line(address));
      dma.writes.valid.set(0);
    });
    when(clears, () => {
      instructionCache.flush.valid.set(1);
      instructionCache.flush.payload.set(address);
    });
  }
}
