/** Dimension-order routing: along the row first, then along the column. */

import { DIRECTIONS, meshShape } from "../defs/network.js";
import { Bool, Enum, indexWidth } from "../lang/index.js";
import type { UInt } from "../lang/index.js";

/** Each has an input and an output. The local one leads to the router's own node. */
export const PORTS = ["local", ...DIRECTIONS] as const;
export type Port = (typeof PORTS)[number];
export const Port = Enum("Port", PORTS);

/** The output ports that each input port can reach. No other turn exists in the crossbar. */
export const TURNS: Readonly<Record<Port, readonly Port[]>> = {
  local: PORTS,
  west: ["local", "north", "south", "east"],
  east: ["local", "north", "south", "west"],
  north: ["local", "south"],
  south: ["local", "north"],
};

/** Whether a packet for `destination` leaves node `here` by each port. Node 0 is north-west. */
export function route(
  here: UInt,
  destination: UInt,
  nodes: number,
  from: Port,
): Record<Port, Bool> {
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
