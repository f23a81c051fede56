/** The part of a node that does not depend on what its memories or its network are. */

import { HostPort, NodeNumber } from "../defs/host.js";
import { connectMemories } from "../defs/memory-port.js";
import { NetworkPort } from "../defs/network.js";
import type { MachineParameters } from "../defs/parameters.js";
import { connectThrough } from "../defs/port-filter.js";
import { NullGuard } from "../guards/null-guard.js";
import { Bool, connect, Module, typeOf } from "../lang/index.js";
import { Sparcle } from "../sparcle/sparcle.js";
import { RingSymbol } from "../ucu/secondary.js";
import { Ucu } from "../ucu/ucu.js";
import { Cmmu } from "./cmmu.js";

/** The processor, the port filters and the CMMU. Any request on a memory port may stall. */
export class NodeCore extends Module<MachineParameters> {
  private readonly sparcle = this.instance(Sparcle, this.params.cpu);
  private readonly nullGuard = this.instance(NullGuard);
  private readonly ucu = this.params.ucu.enabled ? this.instance(Ucu, this.params) : undefined;
  private readonly cmmu = this.instance(Cmmu, this.params);

  readonly node = this.input(NodeNumber);
  readonly privateMemory = this.output(typeOf(this.cmmu.privateMemory));
  readonly sharedMemory = this.output(typeOf(this.cmmu.sharedMemory));
  readonly directoryMemory = this.output(typeOf(this.cmmu.directoryMemory));

  readonly inject = this.output(NetworkPort);
  readonly eject = this.input(NetworkPort);
  readonly flitsSent = this.input(typeOf(this.cmmu.flitsSent));
  readonly secondary = this.ucu && {
    upstream: this.input(RingSymbol),
    downstream: this.output(RingSymbol),
  };

  readonly host = this.output(HostPort);
  readonly inspection = this.input(typeOf(this.cmmu.inspection));
  readonly errorMode = this.output(Bool);
  readonly active = this.output(Bool);
  readonly halt = this.input(Bool);
  readonly report = this.input(Bool);

  protected build(): void {
    const { sparcle, nullGuard, ucu, cmmu } = this;
    for (const block of [sparcle, cmmu]) {
      block.node.set(this.node);
      block.halt.set(this.halt);
      block.report.set(this.report);
    }
    connectThrough(sparcle, { nullGuard, ucu }, cmmu);
    sparcle.wake.set(cmmu.wake);
    cmmu.retired.set(sparcle.retired);
    cmmu.contextSwitched.set(sparcle.contextSwitched);
    connectMemories(this, cmmu);
    this.connectUcu();
    this.connectNetwork();
    this.connectHost();
  }

  private connectUcu(): void {
    const { ucu, cmmu, secondary } = this;
    if (ucu === undefined || cmmu.ucu === undefined || secondary === undefined) return;
    ucu.node.set(this.node);
    connect(cmmu.ucu, ucu.cmmu);
    ucu.upstream.set(secondary.upstream);
    secondary.downstream.set(ucu.downstream);
  }

  private connectNetwork(): void {
    const { cmmu } = this;
    connect(this.inject, cmmu.inject);
    connect(cmmu.eject, this.eject);
    cmmu.flitsSent.set(this.flitsSent);
  }

  private connectHost(): void {
    const { cmmu } = this;
    connect(this.host, cmmu.host);
    connect(cmmu.inspection, this.inspection);
    this.errorMode.set(this.sparcle.errorMode);
    this.active.set(cmmu.active);
  }
}
