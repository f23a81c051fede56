/** One node: processor, UCU, CMMU, memories, router, and its ties to the host. */

import { AgentReply, HostAgent } from "../bridge/host-agent.js";
import { HostStation, RingSlot } from "../bridge/host-station.js";
import { Cmmu } from "../cmmu/cmmu.js";
import { assertStaysReady } from "../defs/channels.js";
import { HostCommand } from "../defs/host-commands.js";
import { NodeNumber } from "../defs/host.js";
import { DIRECTIONS, Link } from "../defs/network.js";
import type { MachineParameters } from "../defs/parameters.js";
import { Bool, connect, instance, Module, Valid } from "../lang/index.js";
import { recordOf } from "../lib/index.js";
import { Router, routerParameters } from "../router/router.js";
import { Sparcle } from "../sparcle/sparcle.js";
import { RingSymbol } from "../ucu/secondary.js";
import { Ucu } from "../ucu/ucu.js";
import { attachMemories } from "./memories.js";

/** Its number is a port, so every node of a machine is the same module. */
export class MachineNode extends Module<MachineParameters> {
  static override readonly moduleName = "node";

  readonly node = this.input(NodeNumber);
  readonly from = recordOf(DIRECTIONS, () => this.input(Link(this.params.network.flitBits)));
  readonly to = recordOf(DIRECTIONS, () => this.output(Link(this.params.network.flitBits)));
  readonly upstream = this.input(RingSlot);
  readonly downstream = this.output(RingSlot);
  readonly secondary = this.params.ucu.enabled
    ? { upstream: this.input(RingSymbol), downstream: this.output(RingSymbol) }
    : undefined;
  readonly order = this.input(Valid(HostCommand));
  readonly reply = this.output(AgentReply);
  readonly advance = this.input(Bool);
  readonly active = this.output(Bool);
  readonly halt = this.input(Bool);
  readonly report = this.input(Bool);

  private readonly sparcle = this.instance(Sparcle, this.params.cpu);
  private readonly cmmu = this.instance(Cmmu, this.params);
  private readonly router = this.instance(Router, routerParameters(this.params));
  private readonly station = this.instance(HostStation);
  private readonly agent = this.instance(HostAgent);

  protected build(): void {
    const { sparcle, cmmu, router, station, agent } = this;
    for (const block of [sparcle, cmmu, router, station, agent]) block.node.set(this.node);
    for (const block of [sparcle, cmmu, router]) block.report.set(this.report);
    for (const block of [sparcle, cmmu]) block.halt.set(this.halt);

    this.connectProcessor();
    sparcle.wake.set(cmmu.wake);
    cmmu.retired.set(sparcle.retired);
    cmmu.contextSwitched.set(sparcle.contextSwitched);
    attachMemories(cmmu, this.params, agent.load);

    connect(router.inject, cmmu.inject);
    connect(cmmu.eject, router.eject);
    assertStaysReady(router.eject);
    for (const direction of DIRECTIONS) {
      connect(router.from[direction], this.from[direction]);
      connect(this.to[direction], router.to[direction]);
      cmmu.flitsSent[direction].set(router.to[direction].transfer.valid);
    }

    this.connectHost();
  }

  private connectHost(): void {
    const { sparcle, cmmu, station, agent } = this;
    agent.order.set(this.order);
    this.reply.set(agent.reply);
    connect(cmmu.inspection, agent.inspection);
    connect(station.host, cmmu.host);
    station.errorMode.set(sparcle.errorMode);
    station.advance.set(this.advance);
    station.upstream.set(this.upstream);
    this.downstream.set(station.downstream);
    this.active.set(cmmu.active);
  }

  private connectProcessor(): void {
    const { sparcle, cmmu, secondary } = this;
    if (cmmu.ucu === undefined || secondary === undefined) {
      connect(cmmu.fetch, sparcle.fetch);
      connect(cmmu.data, sparcle.data);
      sparcle.interruptLevel.set(cmmu.interruptLevel);
      return;
    }
    const ucu = instance(Ucu, this.params, "ucu");
    ucu.node.set(this.node);
    connect(ucu.fetch, sparcle.fetch);
    connect(ucu.data, sparcle.data);
    sparcle.interruptLevel.set(ucu.interruptLevel);
    connect(cmmu.fetch, ucu.cmmuFetch);
    connect(cmmu.data, ucu.cmmuData);
    connect(cmmu.ucu, ucu.cmmu);
    ucu.cmmuInterruptLevel.set(cmmu.interruptLevel);
    ucu.upstream.set(secondary.upstream);
    secondary.downstream.set(ucu.downstream);
  }
}
