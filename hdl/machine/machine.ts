/** The whole multiprocessor. */

import type { MachineParameters } from "../defs/parameters.js";
import { any, Bool, connect, Module, Stream, typeOf, UInt } from "../lang/index.js";
import { joinMesh, meshPlaces } from "../router/mesh.js";
import { Router, routerParameters } from "../router/router.js";
import { HostBridge } from "./host-bridge.js";
import { MachineNode } from "./node.js";

/**
 * Far longer than a barrier takes to pass from one waiting node to the next, or a waiting node to
 * find and start a thread with every access a miss.
 */
function hangCycles({ nodes, memory }: MachineParameters): number {
  return (5000 + 100 * nodes) * (memory.latency + 8);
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

  private readonly node = Array.from({ length: this.params.nodes }, () =>
    this.instance(MachineNode, this.params),
  );
  private readonly spareRouter = Array.from(
    { length: meshPlaces(this.params.nodes) - this.params.nodes },
    () => this.instance(Router, routerParameters(this.params)),
  );
  private readonly bridge = this.instance(HostBridge, {
    nodes: this.params.nodes,
    hangCycles: hangCycles(this.params),
  });

  protected build(): void {
    this.connectMesh();
    this.connectSecondary();
    this.connectHost();
  }

  private connectSecondary(): void {
    const ring = this.node.flatMap(({ secondary }) => secondary ?? []);
    ring.forEach(({ downstream }, i) => ring[(i + 1) % ring.length].upstream.set(downstream));
  }

  private connectMesh(): void {
    const places = [...this.node, ...this.spareRouter];
    joinMesh(places, this.params.nodes);
    places.forEach((place, i) => {
      place.node.set(i);
      place.report.set(this.bridge.report);
    });
    for (const { inject, eject } of this.spareRouter) {
      inject.transfer.set(typeOf(inject.transfer).zero);
      eject.ready.set(0);
    }
  }

  private connectHost(): void {
    const { bridge } = this;
    const ring = [bridge, ...this.node];
    ring.forEach((station, i) => ring[(i + 1) % ring.length].upstream.set(station.downstream));
    for (const node of this.node) {
      node.advance.set(bridge.advance);
      node.halt.set(bridge.halt);
    }
    bridge.anyActive.set(any(...this.node.map(({ active }) => active)));
    bridge.stop.set(this.stop);
    connect(this.toHost, bridge.toHost);
    this.ended.set(bridge.ended);
  }
}
