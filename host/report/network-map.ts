/** A run's network, drawn with the load on each link. */

import * as Plot from "@observablehq/plot";
import { DIRECTIONS, LINK_COUNTERS } from "../../hdl/defs/network.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { topologyOf } from "../../hdl/router/network.js";
import { distancesFrom } from "../../hdl/router/topology.js";
import type { Position } from "../../hdl/router/topology.js";
import type { Stats } from "../run/stats.js";
import { PLOT_WIDTH } from "./page.js";
import type { Page, Part } from "./page.js";

const CLEARANCE = 0.22;
const LANE = 0.08;

/** An arrow clear of both routers, to the right of the line between them as traffic keeps right. */
function arrow(from: Position, to: Position): Record<"x1" | "y1" | "x2" | "y2", number> {
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  const [dx, dy] = [(to.x - from.x) / length, (to.y - from.y) / length];
  return {
    x1: from.x + CLEARANCE * dx - LANE * dy,
    y1: from.y + CLEARANCE * dy + LANE * dx,
    x2: to.x - CLEARANCE * dx - LANE * dy,
    y2: to.y - CLEARANCE * dy + LANE * dx,
  };
}

/** A router that is in no node counts nothing, so it and the links that leave it are not drawn. */
export function networkMap(page: Page, machine: MachineParameters, { nodes, cycles }: Stats): Part {
  const topology = topologyOf(machine);
  const { routers } = topology;
  const positions = nodes.map((_, node) => ({ node, ...routers[node] }));
  const links = topology.links.flatMap(({ from, to }) => {
    const direction = DIRECTIONS.find((name) => name === from.link);
    if (direction === undefined || from.router >= nodes.length) return [];
    const load = nodes[from.router][LINK_COUNTERS[direction]] / cycles;
    return { ...arrow(routers[from.router], routers[to.router]), load };
  });
  const columns = Math.max(...routers.map(({ x }) => x)) + 1;
  const rows = Math.max(...routers.map(({ y }) => y)) + 1;
  const farthest = Math.max(...distancesFrom(topology, 0).slice(0, nodes.length));
  const title = `Flits a cycle on each link (${topology.label}; hops from node 0: up to ${farthest})`;
  const pitch = Math.min(140, PLOT_WIDTH / columns);
  const most = Math.max(1 / cycles, ...links.map(({ load }) => load));
  // A ramp would need a canvas, so the legend is a few swatches.
  const edges = [1, 2, 3, 4].map((step) => (most * step) / 5);
  const band = (load: number): number => edges.filter((edge) => load > edge).length;
  const labels = [...edges, most].map((edge) => `to ${edge.toPrecision(2)}`);
  return page.plot(title, {
    width: pitch * columns,
    height: pitch * rows,
    margin: 0,
    marginLeft: 0,
    x: { domain: [-0.5, columns - 0.5], axis: null },
    y: { domain: [rows - 0.5, -0.5], axis: null },
    color: {
      legend: true,
      type: "ordinal",
      domain: labels,
      range: ["#fed976", "#feb24c", "#fd7c35", "#e31a1c", "#800026"],
    },
    marks: [
      Plot.arrow(links, {
        x1: "x1",
        y1: "y1",
        x2: "x2",
        y2: "y2",
        stroke: ({ load }: { load: number }) => labels[band(load)],
        strokeWidth: pitch / 28,
        headLength: 5,
      }),
      Plot.dot(positions, { x: "x", y: "y", r: pitch / 6, fill: "#eee" }),
      Plot.text(positions, {
        x: "x",
        y: "y",
        text: ({ node }: { node: number }) => String(node),
        fontSize: Math.min(13, pitch / 5),
      }),
    ],
  });
}
