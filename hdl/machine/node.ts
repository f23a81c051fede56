/** One node: its core, memories and router, and its ties to the host. */

import { AgentReply, HostAgent } from "../bridge/host-agent.js";
import { HostStation, RingSlot } from "../bridge/host-station.js";
import { checkNetworkPorts } from "../defs/channels.js";
import { HostCommand } from "../defs/host-commands.js";
import { NodeNumber } from "../defs/host.js";
import { DIRECTIONS, Link } from "../defs/network.js";
import type { MachineParameters } from "../defs/parameters.js";
import { Bool, connect, Module, Valid } from "../lang/index.js";
import { recordOf } from "../lib/index.js";
import { passLinks } from "../router/links.js";
import { topologyOf } from "../router/network.js";
import { routerParameters } from "../router/router.js";
import { RingSymbol } from "../ucu/secondary.js";
import { attachBlockRams, withLoader } from "./memories.js";
import { NodeCore } from "./node-core.js";

/** What the machine connects to. */
export abstract class NodePorts extends Module<MachineParameters> {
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
}

/** Its number is a port, so every node of a machine is the same module. */
export class MachineNode extends NodePorts {
  private readonly core = this.instance(NodeCore, this.params);
  private readonly router = this.instance(
    topologyOf(this.params).NodeRouter,
    routerParameters(this.params),
  );
  private readonly station = this.instance(HostStation);
  private readonly agent = this.instance(HostAgent, this.params);

  protected build(): void {
    const { core, router, station, agent } = this;
    for (const block of [core, router, station, agent]) block.node.set(this.node);
    for (const block of [core, router]) block.report.set(this.report);
    attachBlockRams(withLoader(core, agent.load), this.node, this.params);
    this.connectNetworks();
    this.connectHost();
  }

  private connectNetworks(): void {
    const { core, router, secondary } = this;
    connect(router.inject, core.inject);
    connect(core.eject, router.eject);
    checkNetworkPorts(router);
    passLinks(this, router);
    for (const direction of DIRECTIONS) {
      core.flitsSent[direction].set(router.to[direction].transfer.valid);
    }
    if (secondary === undefined || core.secondary === undefined) return;
    core.secondary.upstream.set(secondary.upstream);
    secondary.downstream.set(core.secondary.downstream);
  }

  private connectHost(): void {
    const { core, station, agent } = this;
    core.halt.set(this.halt);
    this.active.set(core.active);
    agent.order.set(this.order);
    this.reply.set(agent.reply);
    connect(core.inspection, agent.inspection);
    connect(station.host, core.host);
    station.errorMode.set(core.errorMode);
    station.advance.set(this.advance);
    station.upstream.set(this.upstream);
    this.downstream.set(station.downstream);
  }
}
