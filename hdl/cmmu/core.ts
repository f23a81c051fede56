/** The communications and memory management unit, less its devices. */

import { isUncached } from "../defs/access-kinds.js";
import { connectDevices, DeviceBus, deviceResponse, InterruptLines } from "../defs/device-bus.js";
import { LineInspectionPort, NodeNumber } from "../defs/host.js";
import { connectMemories } from "../defs/memory-port.js";
import { NetworkPort } from "../defs/network.js";
import { ContextMask, DataPort, FetchPort } from "../defs/processor-ports.js";
import { onPage, Translation } from "../defs/translation.js";
import { TRAP } from "../defs/traps.js";
import { all, Bool, connect, Module, mux, Struct, typeOf, when } from "../lang/index.js";
import type { Value } from "../lang/index.js";
import { gate, recordOf } from "../lib/index.js";
import { DirectoryRegisters } from "./directory/directory-registers.js";
import { DirectoryPort } from "./directory/layouts/index.js";
import { usesSoftware } from "./directory/sharer-store.js";
import { Geometry } from "./geometry.js";
import { MEMORY_EVENTS, MemorySystem, type MemorySystemParameters } from "./memory-system.js";
import { MESSAGE_EVENTS, MessageUnit } from "./messages/message-unit.js";
import type { MessageParameters } from "./messages/parameters.js";

export const CMMU_EVENTS = [...MEMORY_EVENTS, ...MESSAGE_EVENTS] as const;

export type CmmuCoreParameters = MemorySystemParameters & { readonly messages: MessageParameters };

/**
 * Gives a processor sequentially consistent shared memory, and messages. An access goes by its ASI
 * to the data cache or to the device bus, on which the message unit and the directory's registers
 * sit beside whatever is plugged into `devices`.
 */
export class CmmuCore extends Module<CmmuCoreParameters> {
  readonly node = this.input(NodeNumber);
  readonly fetch = this.input(FetchPort);
  readonly data = this.input(DataPort);
  readonly translation = this.input(Translation);
  readonly foreignMessage = this.output(Bool);
  readonly wake = this.output(ContextMask(this.params.cpu.contexts));
  readonly devices = this.output(DeviceBus);
  /** Those of the devices, and the CMMU's own. */
  readonly interrupts = this.output(InterruptLines);

  private readonly geometry = new Geometry(this.params);
  readonly privateMemory = this.output(this.geometry.PrivatePort);
  readonly sharedMemory = this.output(this.geometry.SharedPort);
  readonly directoryMemory = this.output(DirectoryPort(this.params));
  readonly inject = this.output(NetworkPort);
  readonly eject = this.input(NetworkPort);

  readonly events = this.output(Struct(recordOf(CMMU_EVENTS, () => Bool)));
  readonly inspection = this.input(LineInspectionPort(this.geometry.line));
  readonly halt = this.input(Bool);
  readonly report = this.input(Bool);

  private readonly system = this.instance(MemorySystem, this.params);
  private readonly messages = this.instance(MessageUnit, this.params.messages);
  private readonly directoryRegisters = usesSoftware(this.params)
    ? this.instance(DirectoryRegisters, this.params)
    : undefined;
  private readonly bus = this.wire(DeviceBus);
  private readonly uncached = isUncached(this.data.request.payload.asi);

  protected build(): void {
    this.driveBus();
    this.serveProcessor();
    this.abortAccesses();
    this.connectSystem();
    this.connectMessages();
    this.connectSoftware();
    this.connectHost();
    this.events.set({
      ...recordOf(MEMORY_EVENTS, (name) => this.system.events[name]),
      ...recordOf(MESSAGE_EVENTS, (name) => this.messages.events[name]),
    });
  }

  private driveBus(): void {
    const { bus, messages, directoryRegisters } = this;
    const { payload } = this.data.request;
    const { valid, payload: page } = this.translation.untranslated;
    bus.request.set({
      valid: valid.and(this.uncached),
      payload: payload.with({ address: onPage(page, payload.address) }),
    });
    const own = directoryRegisters ? [messages.bus, directoryRegisters.bus] : [messages.bus];
    connectDevices(bus, [...own, this.devices]);
    this.interrupts.set(bus.interrupts);
  }

  private serveProcessor(): void {
    const { data, system, messages, uncached } = this;
    const { valid, payload } = data.request;
    const shared = this.geometry.isShared(payload.address);
    const stymied = all(messages.stymie.shared, shared, uncached.not()).named("stymied");
    connect(system.data, data);
    system.data.request.valid.set(valid.and(uncached.or(stymied).not()));

    const fromDevices = deviceResponse(this.bus);
    const fromCache = system.data.response;
    data.response.set(mux(uncached, fromDevices, fromCache));
    for (const end of ["done", "fault"] as const) {
      data.response[end].set(fromDevices[end].or(fromCache[end]));
    }
    for (const word of ["data", "oddData"] as const) {
      data.response[word].set(fromDevices[word].or(gate(fromCache[word], uncached.not())));
    }
    when(stymied, () => {
      data.response.fault.set(valid);
      data.response.trap.set(TRAP.stymiedSharedMemory);
    });
  }

  private abortAccesses(): void {
    const { data, system, messages } = this;
    // A miss that atomicity forbids is given up, as if for an interrupt.
    when(messages.stymie.misses.and(this.uncached.not()), () => {
      system.data.interruptWaiting.set(1);
      system.data.request.payload.maySwitch.set(0);
      when(system.data.response.trap.eq(TRAP.accessAborted), () =>
        data.response.trap.set(TRAP.stymiedSharedMemory),
      );
    });
    const { request, reply } = messages.bus;
    const unfinished = all(request.valid, reply.claimed, reply.response.done.not());
    when(all(unfinished, data.interruptWaiting, data.trapsEnabled), () =>
      data.response.fault.set(1),
    );
    // The trap does not wait to learn whether there is a fault.
    when(all(this.uncached, reply.claimed, reply.response.fault.not()), () =>
      data.response.trap.set(TRAP.accessAborted),
    );
  }

  private connectSystem(): void {
    const { system } = this;
    system.node.set(this.node);
    connect(system.fetch, this.fetch);
    system.fetchPage.set(this.translation.fetchPage);
    this.wake.set(system.wake);
    connectMemories(this, system);
    connect(this.inject, system.inject);
    connect(system.eject, this.eject);
  }

  private connectMessages(): void {
    const { messages, system } = this;
    const { valid, payload } = this.data.request;
    const { running, leavesPage } = this.translation;
    messages.node.set(this.node);
    messages.process.set(running);
    messages.address.set({ valid, payload: { address: payload.address, leavesPage } });
    this.foreignMessage.set(messages.foreign);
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
    const { inspection, system, messages } = this;
    system.halt.set(this.halt);
    system.report.set(this.report);
    system.inspection.set(inspection.request);
    inspection.accepted.set(system.dma.reads.ready);
    inspection.line.set(system.dma.read);
    when(this.halt, () => {
      messages.dma.reads.ready.set(0);
      messages.dma.read.valid.set(0);
    });
  }
}
