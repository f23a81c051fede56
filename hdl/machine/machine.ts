/** The whole multiprocessor. */

import { HostBridge, type HostBridgeParameters } from "../bridge/host-bridge.js";
import { HostControl, type HostControlParameters } from "../bridge/host-control.js";
import { directoryLayout } from "../cmmu/directory/layouts/index.js";
import { HostAnswer, HostCommand } from "../defs/host-commands.js";
import { type MachineParameters, networkSlowness } from "../defs/parameters.js";
import {
  all,
  any,
  Bool,
  clockDomain,
  connect,
  currentDomain,
  Module,
  Stream,
  UInt,
} from "../lang/index.js";
import { buildNetwork } from "../router/network.js";
import { routerParameters } from "../router/router.js";
import { MachineNode } from "./node.js";

/**
 * Far longer than a barrier takes to pass from one waiting node to the next, or a waiting node to
 * find and start a thread with every access a miss.
 */
function hangCycles(machine: MachineParameters): number {
  return (5000 + 100 * machine.nodes) * (machine.memory.latency + 7 + networkSlowness(machine));
}

export function bridgeParameters(machine: MachineParameters): HostBridgeParameters {
  return { nodes: machine.nodes, hangCycles: hangCycles(machine) };
}

export function controlParameters(machine: MachineParameters): HostControlParameters {
  const { nodes, memory, cache, network } = machine;
  return { nodes, memory, cache, network, directoryRows: directoryLayout(machine).rows };
}

/** Every node starts at address 0 when reset ends. */
export class Machine extends Module<MachineParameters> {
  static override readonly moduleName = "top";

  /** The frames of the host bridge. */
  readonly toHost = this.output(Stream(UInt(8)));
  /** Ends the run. Hold it until `ended`. */
  readonly stop = this.input(Bool);
  /** The run is over, and its last frame has been sent. */
  readonly ended = this.output(Bool);
  /** The run is over, and did not end with a status of 0. */
  readonly failed = this.output(Bool);
  /** Hold each command until it is taken, in the cycle that has its answer. */
  readonly command = this.input(Stream(HostCommand));
  readonly answer = this.output(HostAnswer);

  private readonly control = this.instance(HostControl, controlParameters(this.params));
  /** All that starts afresh with each program. */
  private readonly restarted = clockDomain({
    clock: currentDomain().clock,
    reset: currentDomain().reset.or(this.control.restart).named("restart"),
  });
  private readonly node = Array.from({ length: this.params.nodes }, () =>
    this.restarted.run(() => this.instance(MachineNode, this.params)),
  );
  private readonly bridge = this.restarted.run(() =>
    this.instance(HostBridge, bridgeParameters(this.params)),
  );

  protected build(): void {
    this.connectNetwork();
    this.connectSecondary();
    this.connectHost();
    this.connectControl();
  }

  private connectSecondary(): void {
    const ring = this.node.flatMap(({ secondary }) => secondary ?? []);
    ring.forEach(({ downstream }, i) => ring[(i + 1) % ring.length].upstream.set(downstream));
  }

  private connectNetwork(): void {
    const { report } = this.bridge;
    this.restarted.run(() => buildNetwork(this.node, routerParameters(this.params), report));
    for (const node of this.node) node.report.set(report);
  }

  private connectHost(): void {
    const { bridge } = this;
    const { loading } = this.control;
    const ring = [bridge, ...this.node];
    ring.forEach((station, i) => ring[(i + 1) % ring.length].upstream.set(station.downstream));
    const halt = bridge.halt.or(loading).named("halt");
    for (const node of this.node) {
      node.advance.set(bridge.advance);
      node.halt.set(halt);
    }
    bridge.anyActive.set(any(loading, ...this.node.map(({ active }) => active)));
    bridge.stop.set(this.stop.and(loading.not()));
    connect(this.toHost, bridge.toHost);
    this.ended.set(bridge.ended);
    this.failed.set(bridge.failed);
  }

  private connectControl(): void {
    const { control } = this;
    const replies = this.node.map(({ reply }) => reply);
    for (const node of this.node) node.order.set(control.order);
    control.replies.set({
      done: all(...replies.map(({ done }) => done)),
      data: replies.map(({ data }) => data).reduce((a, b) => a.or(b)),
    });
    control.over.set(this.bridge.halt);
    connect(control.command, this.command);
    this.answer.set(control.answer);
  }
}
