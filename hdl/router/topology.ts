/** What the rest of the project may know of a network's shape. */

import type { Direction, Link } from "../defs/network.js";
import type { Bool, ModuleClass, UInt } from "../lang/index.js";
import type { RouterParameters, WormholeRouter } from "./wormhole.js";

/** A router, or a module that passes its router's links through. */
export interface Linked<L extends string> {
  readonly from: Readonly<Record<L, Link>>;
  readonly to: Readonly<Record<L, Link>>;
}

/** A router's port is one of its links, or `local`, which leads to its own node. */
export type Port<L extends string> = L | "local";

/** How one kind of router steers packets. */
export interface Routing<L extends string> {
  readonly links: readonly L[];
  /** The output ports that each input port can reach. No other turn exists in the crossbar. */
  readonly turns: Readonly<Record<Port<L>, readonly Port<L>[]>>;
  /** Whether a packet for `destination` leaves router `here` by each port. */
  route(here: UInt, destination: UInt, from: Port<L>): Record<Port<L>, Bool>;
}

export interface LinkEnd {
  readonly router: number;
  readonly link: string;
}

/** Where to draw a router. Neighbours are about a unit apart, and `y` grows downwards. */
export interface Position {
  readonly x: number;
  readonly y: number;
}

export interface Topology {
  /** Such as "4 × 4 mesh". */
  readonly label: string;
  /** Router `i` is inside node `i`. Those after the last node stand alone. */
  readonly routers: readonly Position[];
  /** Each direction is a link of its own. A router's link that is not listed is tied off. */
  readonly links: readonly { readonly from: LinkEnd; readonly to: LinkEnd }[];
  readonly NodeRouter: ModuleClass<RouterParameters, WormholeRouter<Direction>>;
  readonly LoneRouter: ModuleClass<RouterParameters, WormholeRouter<string>>;
  /** Destinations for synthetic traffic. Either may be a node that does not exist. */
  readonly partners: Readonly<Record<"transpose" | "neighbour", (node: UInt) => UInt>>;
}

/** The fewest hops from `source` to each router. */
export function distancesFrom({ routers, links }: Topology, source: number): number[] {
  const distances = routers.map((_, router) => (router === source ? 0 : Infinity));
  for (let hops = 0; distances.includes(hops); hops++) {
    for (const { from, to } of links) {
      if (distances[from.router] !== hops) continue;
      distances[to.router] = Math.min(distances[to.router], hops + 1);
    }
  }
  return distances;
}
