/** Chooses a machine's topology, and builds it around the nodes. */

import type { Direction } from "../defs/network.js";
import { instance, typeOf } from "../lang/index.js";
import type { Bool, Like, UInt } from "../lang/index.js";
import { joinRouters } from "./links.js";
import { mesh } from "./mesh.js";
import type { Linked, Topology } from "./topology.js";
import type { RouterParameters } from "./wormhole.js";

export function topologyOf({ nodes }: Pick<RouterParameters, "nodes">): Topology {
  return mesh(nodes);
}

/** How many routers are in no node. */
export function loneRouters(parameters: Pick<RouterParameters, "nodes">): number {
  return topologyOf(parameters).routers.length - parameters.nodes;
}

/** Numbers the nodes, adds the routers that stand alone, and joins them all. */
export function buildNetwork(
  nodes: readonly (Linked<Direction> & { readonly node: UInt })[],
  parameters: RouterParameters,
  report: Like<Bool>,
): void {
  const topology = topologyOf(parameters);
  const lone = Array.from({ length: loneRouters(parameters) }, (_, i) =>
    instance(topology.LoneRouter, parameters, `spareRouter${i}`),
  );
  const routers = [...nodes, ...lone];
  joinRouters(routers, topology);
  routers.forEach((router, i) => router.node.set(i));
  for (const router of lone) {
    router.inject.transfer.set(typeOf(router.inject.transfer).zero);
    router.eject.ready.set(0);
    router.report.set(report);
  }
}
