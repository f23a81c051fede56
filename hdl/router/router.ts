/** The mesh's router. */

import type { Direction } from "../defs/network.js";
import type { MachineParameters } from "../defs/parameters.js";
import { meshRouting } from "./mesh-routing.js";
import type { Routing } from "./topology.js";
import { WormholeRouter } from "./wormhole.js";
import type { RouterParameters } from "./wormhole.js";

export type { RouterParameters };

export function routerParameters({ nodes, network }: MachineParameters): RouterParameters {
  return { nodes, ...network };
}

/** A wormhole router for a mesh, with a link in each direction and dimension-order routes. */
export class Router extends WormholeRouter<Direction> {
  protected routing(): Routing<Direction> {
    return meshRouting(this.params.nodes);
  }
}
