/** Dimension-order routing: along the row first, then along the column. Node 0 is north-west. */

import { DIRECTIONS } from "../defs/network.js";
import type { Direction } from "../defs/network.js";
import { Bool, indexWidth } from "../lang/index.js";
import type { UInt } from "../lang/index.js";
import type { Routing } from "./topology.js";

export interface MeshShape {
  /** A power of two, so the low bits of a node's number are its column and the rest its row. */
  readonly columns: number;
  readonly rows: number;
}

/** Spare routers fill the last row, so that X-then-Y routes always exist. */
export function meshShape(nodes: number): MeshShape {
  const columns = 2 ** Math.floor(indexWidth(nodes) / 2);
  return { columns, rows: Math.ceil(nodes / columns) };
}

export function meshRouting(nodes: number): Routing<Direction> {
  const { columns, rows } = meshShape(nodes);
  const columnBits = indexWidth(columns);
  const column = (node: UInt): UInt => node.truncate(columnBits);
  const row = (node: UInt): UInt => node.slice(columnBits + indexWidth(rows) - 1, columnBits);
  return {
    links: DIRECTIONS,
    turns: {
      local: ["local", ...DIRECTIONS],
      west: ["local", "north", "south", "east"],
      east: ["local", "north", "south", "west"],
      north: ["local", "south"],
      south: ["local", "north"],
    },
    route: (here, destination, from) => {
      const turned = from === "north" || from === "south";
      const inColumn = turned ? Bool.of(1) : column(destination).eq(column(here));
      return {
        east: column(destination).gt(column(here)),
        west: column(destination).lt(column(here)),
        south: inColumn.and(row(destination).gt(row(here))),
        north: inColumn.and(row(destination).lt(row(here))),
        local: inColumn.and(row(destination).eq(row(here))),
      };
    },
  };
}
