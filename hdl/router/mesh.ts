/** The two-dimensional mesh. */

import { DIRECTIONS } from "../defs/network.js";
import type { Direction } from "../defs/network.js";
import { indexWidth } from "../lang/index.js";
import { joinRouters } from "./links.js";
import { meshShape } from "./mesh-routing.js";
import { Router } from "./router.js";
import type { Linked, Topology } from "./topology.js";

export type MeshPlace = Linked<Direction>;

const STEPS = {
  north: { dx: 0, dy: -1, opposite: "south" },
  east: { dx: 1, dy: 0, opposite: "west" },
  south: { dx: 0, dy: 1, opposite: "north" },
  west: { dx: -1, dy: 0, opposite: "east" },
} as const;

export function mesh(nodes: number): Topology {
  const { columns, rows } = meshShape(nodes);
  const columnBits = indexWidth(columns);
  const routers = Array.from({ length: columns * rows }, (_, i) => ({
    x: i % columns,
    y: Math.floor(i / columns),
  }));
  const links = routers.flatMap(({ x, y }, router) =>
    DIRECTIONS.flatMap((link) => {
      const { dx, dy, opposite } = STEPS[link];
      if (x + dx < 0 || x + dx >= columns || y + dy < 0 || y + dy >= rows) return [];
      return { from: { router, link }, to: { router: router + dx + dy * columns, link: opposite } };
    }),
  );
  return {
    label: `${columns} × ${rows} mesh`,
    routers,
    links,
    NodeRouter: Router,
    LoneRouter: Router,
    partners: {
      transpose: (node) =>
        node.truncate(columnBits).extend(node.width).shl(columnBits).or(node.shr(columnBits)),
      neighbour: (node) => node.xor(1),
    },
  };
}

/** The number of routers that `nodes` nodes need. */
export function meshPlaces(nodes: number): number {
  return mesh(nodes).routers.length;
}

/** `places` has `meshPlaces(nodes)` entries. The links at the edges are tied off. */
export function joinMesh(places: readonly MeshPlace[], nodes: number): void {
  joinRouters(places, mesh(nodes));
}
