/** Dimension-order routing: along the row first, then along the column. */

import { DIRECTIONS, meshShape } from "../defs/network.js";
import { Bool, Enum, indexWidth } from "../lang/index.js";
import type { UInt } from "../lang/index.js";

export const SIDES = ["local", ...DIRECTIONS] as const;
export type Side = (typeof SIDES)[number];
export const Side = Enum("Side", SIDES);

/** Where a packet that came in on each side may leave. No other turn exists in the crossbar. */
export const EXITS: Readonly<Record<Side, readonly Side[]>> = {
  local: SIDES,
  west: ["local", "north", "south", "east"],
  east: ["local", "north", "south", "west"],
  north: ["local", "south"],
  south: ["local", "north"],
};

/** For each side, whether a packet for `destination` leaves node `here` by it. Node 0 is north-west. */
export function route(
  here: UInt,
  destination: UInt,
  nodes: number,
  from: Side,
): Record<Side, Bool> {
  const { columns, rows } = meshShape(nodes);
  const columnBits = indexWidth(columns);
  const column = (node: UInt): UInt => node.truncate(columnBits);
  const row = (node: UInt): UInt => node.slice(columnBits + indexWidth(rows) - 1, columnBits);
  const turned = from === "north" || from === "south";
  const inColumn = turned ? Bool.of(1) : column(destination).eq(column(here));
  return {
    east: column(destination).gt(column(here)),
    west: column(destination).lt(column(here)),
    south: inColumn.and(row(destination).gt(row(here))),
    north: inColumn.and(row(destination).lt(row(here))),
    local: inColumn.and(row(destination).eq(row(here))),
  };
}
