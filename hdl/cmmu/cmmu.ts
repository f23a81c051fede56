/** The communications and memory management unit. */

import { ASI } from "../defs/asi.js";
import { HostPort, NodeNumber } from "../defs/host.js";
import { LineData, MemoryPort, SharedLine } from "../defs/memory-port.js";
import { CHANNELS, Flit, NetworkPort } from "../defs/network.js";
import type { ChannelName } from "../defs/network.js";
import type { MachineParameters } from "../defs/parameters.js";
import { ContextMask, DataPort, FetchPort, InterruptLevel } from "../defs/processor-ports.js";
import { INTERRUPT_LEVEL } from "../defs/traps.js";
import { Bool, connect, instance, Module, mux, select, typeOf } from "../lang/index.js";
import type { Stream, Value } from "../lang/index.js";
import { recordOf } from "../lib/index.js";
import { CACHE_EVENTS, DataCache } from "./cache/data-cache.js";
import { InstructionCache } from "./cache/instruction-cache.js";
import { BlockStore, DirectoryPort } from "./directory/block-store.js";
import { DirectoryRegisters } from "./directory/directory-registers.js";
import { Home } from "./directory/home.js";
import { usesSoftware } from "./directory/sharer-store.js";
import { Geometry } from "./geometry.js";
import type { Message, Packet } from "./geometry.js";
import { MemoryArbiter } from "./memory-arbiter.js";
import { NetworkInterface } from "./network/network-interface.js";
import { ProtocolChannel } from "./network/protocol-channel.js";
import { NodeRegisters } from "./node-registers.js";

/**
 * Gives a processor sequentially consistent shared memory. It holds the caches, the transaction
 * buffers, the home's protocol engine and the node's registers, but none of the three memories.
 */
export class Cmmu extends Module<MachineParameters> {
  private readonly geometry = new Geometry(this.params);

  readonly node = this.input(NodeNumber);
  readonly fetch = this.input(FetchPort);
  readonly data = this.input(DataPort);
  readonly interruptLevel = this.output(InterruptLevel);
  readonly wake = this.output(ContextMask(this.params.cpu.contexts));
  /** For the counters. */
  readonly retired = this.input(Bool);
  readonly contextSwitched = this.input(Bool);

  readonly privateMemory = this.output(MemoryPort(LineData, this.geometry.privateLines));
  readonly sharedMemory = this.output(MemoryPort(SharedLine, this.geometry.blocks));
  readonly directoryMemory = this.output(DirectoryPort(this.params));
  readonly inject = this.output(NetworkPort);
  readonly eject = this.input(NetworkPort);

  readonly host = this.output(HostPort);
  readonly active = this.output(Bool);
  readonly halt = this.input(Bool);
  readonly report = this.input(Bool);

  private readonly instructionCache = this.instance(InstructionCache, this.params);
  private readonly dataCache = this.instance(DataCache, this.params);
  private readonly arbiter = this.instance(MemoryArbiter, {
    clients: 2,
    lines: this.geometry.privateLines,
  });
  private readonly home = this.instance(Home, this.params);
  private readonly store = this.instance(BlockStore, this.params);
  private readonly network = this.instance(NetworkInterface);
  private readonly registers = this.instance(NodeRegisters, this.params);
  private readonly directoryRegisters = usesSoftware(this.params)
    ? this.instance(DirectoryRegisters, this.params)
    : undefined;

  private readonly id = this.node.truncate(this.geometry.NodeId.width);

  protected build(): void {
    this.serveProcessor();
    this.connectMemories();
    this.connectChannels();
    this.connectSoftware();
    this.connectHost();
  }

  /** The ASI decides whether the cache or a register answers. */
  private serveProcessor(): void {
    const { data, dataCache, registers, directoryRegisters } = this;
    const { valid, payload } = data.request;
    const forRegisters = payload.asi.is(ASI.io, ASI.directory).named("forRegisters");
    const registerRequest = { valid: valid.and(forRegisters), payload };
    connect(this.instructionCache.processor, this.fetch);
    connect(dataCache.processor, data);
    dataCache.processor.request.valid.set(valid.and(forRegisters.not()));
    registers.request.set(registerRequest);
    directoryRegisters?.request.set(registerRequest);

    const fromRegisters = mux(
      registers.response.fault,
      directoryRegisters?.response ?? registers.response,
      registers.response,
    );
    data.response.set(mux(forRegisters, fromRegisters, dataCache.processor.response));
    this.wake.set(dataCache.wake);
    this.interruptLevel.set(
      select(
        [
          [directoryRegisters?.interrupt ?? Bool.of(0), INTERRUPT_LEVEL.directory],
          [registers.timerInterrupt, INTERRUPT_LEVEL.timer],
        ],
        InterruptLevel.zero,
      ),
    );
  }

  private connectMemories(): void {
    const { dataCache, instructionCache, arbiter, home, store } = this;
    connect(arbiter.clients[0], dataCache.privateMemory);
    connect(arbiter.clients[1], instructionCache.privateMemory);
    connect(instructionCache.flush, dataCache.flushed);
    connect(this.privateMemory, arbiter.port);
    connect(this.sharedMemory, home.shared);
    connect(store.engine, home.store);
    connect(this.directoryMemory, store.directory);
    store.home.set(this.id);
  }

  private connectChannels(): void {
    const { dataCache, home, network } = this;
    connect(this.inject, network.inject);
    connect(network.eject, this.eject);
    this.shortChannel("request", dataCache.requests, home.requests);
    this.shortChannel("invalidation", home.invalidations, dataCache.invalidations);
    this.longChannel("return", dataCache.returns, home.returns);
    this.longChannel("grant", home.grants, dataCache.grants);

    // Nothing sends on the message channel.
    const messages = CHANNELS.indexOf("message");
    network.outgoing[messages].valid.set(0);
    network.outgoing[messages].payload.set(Flit.zero);
    network.incoming[messages].ready.set(0);
  }

  private channel(channel: ChannelName): ProtocolChannel {
    const made = instance(ProtocolChannel, { machine: this.params, channel }, `${channel}Channel`);
    made.node.set(this.id);
    connect(this.network.outgoing[CHANNELS.indexOf(channel)], made.outgoing);
    connect(made.incoming, this.network.incoming[CHANNELS.indexOf(channel)]);
    return made;
  }

  private longChannel(name: ChannelName, from: Stream<Packet>, to: Stream<Packet>): void {
    const { send, receive } = this.channel(name);
    connect(send, from);
    connect(to, receive);
  }

  private shortChannel(name: ChannelName, from: Stream<Message>, to: Stream<Message>): void {
    const { send, receive } = this.channel(name);
    send.valid.set(from.valid);
    send.payload.set({ message: from.payload, line: SharedLine.zero });
    from.ready.set(send.ready);
    to.valid.set(receive.valid);
    to.payload.set(receive.payload.message);
    receive.ready.set(to.ready);
  }

  private connectSoftware(): void {
    const { software } = this.home;
    if (this.directoryRegisters !== undefined) {
      this.directoryRegisters.node.set(this.id);
      connect(software, this.directoryRegisters.engine);
      return;
    }
    const { command, lock, trapRoom, lastTrapRoom } = software;
    for (const unused of [
      command.valid,
      command.payload,
      lock,
      trapRoom,
      lastTrapRoom,
    ] as Value[]) {
      unused.set(typeOf(unused).zero);
    }
  }

  private connectHost(): void {
    const { registers, dataCache, home, data } = this;
    for (const block of [registers, dataCache]) {
      block.node.set(this.node);
      block.report.set(this.report);
    }
    connect(this.host, registers.host);
    this.active.set(registers.active);
    registers.halt.set(this.halt);
    registers.events.set({
      ...recordOf(CACHE_EVENTS, (name) => dataCache.events[name]),
      cycles: 1,
      instructions: this.retired,
      contextSwitches: this.contextSwitched,
      invalidations: home.invalidations.fire,
      directoryTraps: home.software.trap.valid,
      instructionMisses: this.instructionCache.missed,
      missCycles: dataCache.processor.request.valid.and(
        data.response.done.or(data.response.fault).not(),
      ),
    });
  }
}
