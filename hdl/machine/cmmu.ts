/** The communications and memory management unit, with the devices that every node has. */

import { CMMU_EVENTS, CmmuCore } from "../cmmu/core.js";
import { DirectoryPort } from "../cmmu/directory/layouts/index.js";
import { usesSoftware } from "../cmmu/directory/sharer-store.js";
import { messageParameters } from "../cmmu/messages/parameters.js";
import { AddressSpace } from "../defs/address-space.js";
import { connectDevices } from "../defs/device-bus.js";
import { HostPort, InspectionPort, NodeNumber } from "../defs/host.js";
import { connectMemories } from "../defs/memory-port.js";
import { DIRECTIONS, NetworkPort } from "../defs/network.js";
import type { MachineParameters } from "../defs/parameters.js";
import { ContextMask, DataPort, FetchPort, InterruptLevel } from "../defs/processor-ports.js";
import { noTranslation, setTranslation, UcuPort } from "../defs/translation.js";
import { ActivityMonitor } from "../devices/activity.js";
import { Console } from "../devices/console.js";
import { Counters } from "../devices/counters.js";
import { Identity, type IdentityParameters } from "../devices/identity.js";
import { InterruptController } from "../devices/interrupts.js";
import { Timer } from "../devices/timer.js";
import { Bool, connect, Module, Struct } from "../lang/index.js";
import { recordOf } from "../lib/index.js";

export function identityOf(machine: MachineParameters): IdentityParameters {
  const { nodes, cpu, memory } = machine;
  return {
    nodes,
    contexts: cpu.contexts,
    windows: cpu.windows,
    privateBytes: memory.privateKiB * 1024,
    sharedBytes: memory.sharedKiB * 1024,
    directorySoftware: Number(usesSoftware(machine)),
  };
}

/**
 * Gives a processor sequentially consistent shared memory, messages and the node's registers. It
 * holds none of the three memories. A device is an instance here, and a place in `connectBus`.
 */
export class Cmmu extends Module<MachineParameters> {
  private readonly space = new AddressSpace(this.params);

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

  readonly privateMemory = this.output(this.space.PrivatePort);
  readonly sharedMemory = this.output(this.space.SharedPort);
  readonly directoryMemory = this.output(DirectoryPort(this.params));
  readonly inject = this.output(NetworkPort);
  readonly eject = this.input(NetworkPort);

  readonly host = this.output(HostPort);
  readonly inspection = this.input(InspectionPort(this.space.line));
  readonly active = this.output(Bool);
  readonly halt = this.input(Bool);
  readonly report = this.input(Bool);

  private readonly core = this.instance(CmmuCore, {
    ...this.params,
    messages: messageParameters(this.params),
  });
  private readonly identity = this.instance(Identity, identityOf(this.params));
  private readonly console = this.instance(Console);
  private readonly timer = this.instance(Timer);
  private readonly activity = this.instance(ActivityMonitor);
  private readonly counters = this.instance(Counters);
  private readonly interrupts = this.instance(InterruptController);

  protected build(): void {
    const { core, identity, counters } = this;
    for (const block of [core, identity, counters]) block.node.set(this.node);
    for (const block of [core, counters]) {
      block.halt.set(this.halt);
      block.report.set(this.report);
    }
    connectMemories(this, core);
    connect(this.inject, core.inject);
    connect(core.eject, this.eject);
    this.connectProcessor();
    this.connectBus();
    this.connectHost();
    this.count();
  }

  private connectProcessor(): void {
    const { core, fetch, data, ucu } = this;
    connect(core.fetch, fetch);
    connect(core.data, data);
    this.wake.set(core.wake);
    setTranslation(core.translation, ucu ?? noTranslation(fetch, data));
    ucu?.foreignMessage.set(core.foreignMessage);
  }

  private connectBus(): void {
    const { core, interrupts } = this;
    const devices = [this.identity, this.console, this.timer, this.activity, this.counters];
    connectDevices(
      core.devices,
      devices.map(({ bus }) => bus),
    );
    interrupts.lines.set(core.interrupts);
    this.interruptLevel.set(interrupts.level);
  }

  private connectHost(): void {
    const { core, inspection, counters, activity } = this;
    connect(this.host, this.console.host);
    activity.retired.set(this.retired);
    activity.prospect.set(this.timer.awaited.or(core.events.messagesReceived));
    this.active.set(activity.active);
    core.inspection.request.set(inspection.request);
    inspection.accepted.set(core.inspection.accepted);
    inspection.line.set(core.inspection.line);
    counters.inspected.set(inspection.request.address);
    inspection.counter.set(counters.value);
  }

  private count(): void {
    const { flitsSent } = this;
    this.counters.events.set({
      ...recordOf(CMMU_EVENTS, (name) => this.core.events[name]),
      flitsNorth: flitsSent.north,
      flitsEast: flitsSent.east,
      flitsSouth: flitsSent.south,
      flitsWest: flitsSent.west,
      instructions: this.retired,
      contextSwitches: this.contextSwitched,
    });
  }
}
