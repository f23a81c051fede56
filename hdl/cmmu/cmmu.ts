/** The communications and memory management unit. */

import { ASI } from "../defs/asi.js";
import { HostPort, InspectionPort, NodeNumber } from "../defs/host.js";
import { LineData, MemoryPort, SharedLine } from "../defs/memory-port.js";
import { MESSAGE_INTERRUPTS, Process } from "../defs/messages.js";
import { DIRECTIONS, NetworkPort } from "../defs/network.js";
import type { MachineParameters } from "../defs/parameters.js";
import { ContextMask, DataPort, FetchPort, InterruptLevel } from "../defs/processor-ports.js";
import type { DataRequest } from "../defs/processor-ports.js";
import { PAGE_SHIFT, UcuPort } from "../defs/translation.js";
import { INTERRUPT_LEVEL, TRAP } from "../defs/traps.js";
import {
  all,
  Bool,
  cat,
  connect,
  Module,
  mux,
  select,
  Struct,
  typeOf,
  when,
} from "../lang/index.js";
import type { Valid, Value } from "../lang/index.js";
import { gate, recordOf } from "../lib/index.js";
import { DirectoryRegisters } from "./directory/directory-registers.js";
import { DirectoryPort } from "./directory/layouts/index.js";
import { usesSoftware } from "./directory/sharer-store.js";
import { Geometry } from "./geometry.js";
import { MEMORY_EVENTS, MemorySystem } from "./memory-system.js";
import { MESSAGE_EVENTS, MessageUnit } from "./messages/message-unit.js";
import { NodeRegisters } from "./node-registers.js";
import { joinReplies, responseTo } from "./register-bus.js";

/**
 * Gives a processor sequentially consistent shared memory. It holds the caches, the transaction
 * buffers, the home's protocol engine, the message unit and the node's registers, but none of the three memories.
 */
export class Cmmu extends Module<MachineParameters> {
  private readonly geometry = new Geometry(this.params);

  readonly node = this.input(NodeNumber);
  readonly fetch = this.input(FetchPort);
  readonly data = this.input(DataPort);
  readonly interruptLevel = this.output(InterruptLevel);
  readonly wake = this.output(ContextMask(this.params.cpu.contexts));
  readonly ucu = this.params.ucu.enabled ? this.input(UcuPort) : undefined;
  /** For the counters. */
  readonly retired = this.input(Bool);
  readonly contextSwitched = this.input(Bool);
  readonly flitsSent = this.input(Struct(recordOf(DIRECTIONS, () => Bool)));

  readonly privateMemory = this.output(MemoryPort(LineData, this.geometry.privateLines));
  readonly sharedMemory = this.output(MemoryPort(SharedLine, this.geometry.sharedLines));
  readonly directoryMemory = this.output(DirectoryPort(this.params));
  readonly inject = this.output(NetworkPort);
  readonly eject = this.input(NetworkPort);

  readonly host = this.output(HostPort);
  readonly inspection = this.input(InspectionPort);
  readonly active = this.output(Bool);
  readonly halt = this.input(Bool);
  readonly report = this.input(Bool);

  private readonly system = this.instance(MemorySystem, this.params);
  private readonly messages = this.instance(MessageUnit, this.params);
  private readonly registers = this.instance(NodeRegisters, this.params);
  private readonly directoryRegisters = usesSoftware(this.params)
    ? this.instance(DirectoryRegisters, this.params)
    : undefined;

  protected build(): void {
    this.serveProcessor();
    this.interrupt();
    this.connectSystem();
    this.connectMessages();
    this.connectSoftware();
    this.connectHost();
    this.count();
  }

  private get untranslated(): Valid<DataRequest> {
    const { request } = this.data;
    if (this.ucu === undefined) return request;
    const { valid, payload: page } = this.ucu.untranslated;
    const address = cat(page, request.payload.address.truncate(PAGE_SHIFT));
    return request.with({ valid, payload: request.payload.with({ address }) });
  }

  /** The ASI decides whether the cache or a register answers. */
  private serveProcessor(): void {
    const { data, system, registers, directoryRegisters, messages } = this;
    const { valid, payload } = data.request;
    const forRegisters = payload.asi.is(ASI.io, ASI.directory, ASI.gather, ASI.scatter);
    const stymied = messages.stymie.shared
      .and(this.geometry.isShared(payload.address))
      .and(forRegisters.not());
    const blocks = [registers, messages, ...(directoryRegisters ? [directoryRegisters] : [])];
    const { untranslated } = this;
    const asksRegisters = untranslated.valid.and(forRegisters).named("asksRegisters");
    for (const block of blocks) block.request.set(untranslated.with({ valid: asksRegisters }));
    const leavesPage = this.ucu?.leavesPage ?? Bool.of(0);
    messages.translation.set({ valid, payload: { address: payload.address, leavesPage } });
    connect(system.data, data);
    system.data.request.valid.set(valid.and(forRegisters.or(stymied).not()));

    const fromRegisters = responseTo(asksRegisters, joinReplies(blocks.map(({ reply }) => reply)));
    const fromCache = system.data.response;
    data.response.set(mux(forRegisters, fromRegisters, fromCache));
    for (const end of ["done", "fault"] as const) {
      data.response[end].set(fromRegisters[end].or(fromCache[end]));
    }
    for (const word of ["data", "oddData"] as const) {
      data.response[word].set(fromRegisters[word].or(gate(fromCache[word], forRegisters.not())));
    }
    when(stymied, () => {
      data.response.fault.set(valid);
      data.response.trap.set(TRAP.stymiedSharedMemory);
    });
    // A miss that atomicity forbids is given up, as if for an interrupt.
    when(messages.stymie.misses.and(forRegisters.not()), () => {
      system.data.interruptWaiting.set(1);
      system.data.request.payload.maySwitch.set(0);
      when(fromCache.trap.eq(TRAP.accessAborted), () =>
        data.response.trap.set(TRAP.stymiedSharedMemory),
      );
    });
    const { claimed, response } = messages.reply;
    when(all(claimed, response.done.not(), data.interruptWaiting, data.trapsEnabled), () => {
      data.response.fault.set(1);
      when(response.fault.not(), () => data.response.trap.set(TRAP.accessAborted));
    });
  }

  private interrupt(): void {
    const raised = {
      ...recordOf(MESSAGE_INTERRUPTS, (name) => this.messages.interrupts[name]),
      timer: this.registers.timerInterrupt,
      directory: this.directoryRegisters?.interrupt ?? Bool.of(0),
    };
    const levels = (Object.keys(raised) as (keyof typeof raised)[])
      .map((name) => [raised[name], INTERRUPT_LEVEL[name]] as const)
      .sort(([, a], [, b]) => b - a);
    this.interruptLevel.set(select(levels, InterruptLevel.zero));
  }

  private connectSystem(): void {
    const { system } = this;
    system.node.set(this.node);
    connect(system.fetch, this.fetch);
    if (this.ucu) system.fetchPage?.set(this.ucu.fetchPage);
    this.wake.set(system.wake);
    connect(this.privateMemory, system.privateMemory);
    connect(this.sharedMemory, system.sharedMemory);
    connect(this.directoryMemory, system.directoryMemory);
    connect(this.inject, system.inject);
    connect(system.eject, this.eject);
  }

  private connectMessages(): void {
    const { messages, system } = this;
    messages.node.set(this.node);
    messages.process.set(this.ucu?.running ?? Process.zero);
    this.ucu?.foreignMessage.set(messages.foreign);
    messages.supervisor.set(this.fetch.supervisor);
    messages.trapsEnabled.set(this.data.trapsEnabled);
    connect(system.dma, messages.dma);
    connect(system.outgoing, messages.outgoing);
    connect(messages.incoming, system.incoming);
  }

  private connectSoftware(): void {
    const { software } = this.system;
    if (this.directoryRegisters !== undefined) {
      this.directoryRegisters.node.set(this.node.truncate(this.geometry.NodeId.width));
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

  /** Once the node has halted, DMA's way through the cache is the host's. */
  private connectHost(): void {
    const { inspection, system, registers, messages } = this;
    connect(this.host, registers.host);
    this.active.set(registers.active);
    for (const block of [registers, system]) {
      block.halt.set(this.halt);
      block.report.set(this.report);
    }
    system.inspection.set(inspection.request);
    registers.inspected.set(inspection.request.address);
    inspection.counter.set(registers.counter);
    inspection.accepted.set(system.dma.reads.ready);
    inspection.line.set(system.dma.read);
    when(this.halt, () => {
      messages.dma.reads.ready.set(0);
      messages.dma.read.valid.set(0);
    });
  }

  private count(): void {
    const { registers, flitsSent } = this;
    registers.node.set(this.node);
    registers.events.set({
      ...recordOf(MEMORY_EVENTS, (name) => this.system.events[name]),
      ...recordOf(MESSAGE_EVENTS, (name) => this.messages.events[name]),
      flitsNorth: flitsSent.north,
      flitsEast: flitsSent.east,
      flitsSouth: flitsSent.south,
      flitsWest: flitsSent.west,
      instructions: this.retired,
      contextSwitches: this.contextSwitched,
    });
  }
}
