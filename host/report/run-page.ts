/** The page for one run. */

import * as Plot from "@observablehq/plot";
import { DIRECTIONS, meshShape } from "../../hdl/defs/network.js";
import type { Direction } from "../../hdl/defs/network.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { COUNTERS } from "../../hdl/defs/registers.js";
import type { Counters, Stats } from "../run/stats.js";
import { Page, PLOT_WIDTH } from "./page.js";
import type { Part } from "./page.js";

export interface ReportedRun {
  readonly files: readonly string[];
  readonly parameters: MachineParameters;
  readonly stats: Stats;
  readonly status: number;
  readonly diagnostics: string;
  readonly output: string;
}

const LINKS: Record<Direction, { counter: keyof Counters; dx: number; dy: number }> = {
  north: { counter: "flitsNorth", dx: 0, dy: -1 },
  east: { counter: "flitsEast", dx: 1, dy: 0 },
  south: { counter: "flitsSouth", dx: 0, dy: 1 },
  west: { counter: "flitsWest", dx: -1, dy: 0 },
};

const MOST_TICKS = 16;

function byNode(
  page: Page,
  title: string,
  unit: string,
  { nodes }: Stats,
  parts: (counters: Counters) => Record<string, number>,
): Part {
  const rows = nodes.flatMap((counters, node) =>
    Object.entries(parts(counters)).map(([kind, value]) => ({ node, kind, value })),
  );
  const step = Math.ceil(nodes.length / MOST_TICKS);
  return page.plot(title, {
    x: { type: "band", ticks: nodes.map((_, node) => node).filter((node) => node % step === 0) },
    y: { label: unit, grid: true },
    color: { legend: true, domain: Object.keys(parts(nodes[0])) },
    marks: [Plot.barY(rows, { x: "node", y: "value", fill: "kind" })],
  });
}

/** Each link is drawn to the right of the line between its routers, as traffic keeps to a side. */
function meshMap(page: Page, { nodes, cycles }: Stats): Part {
  const { columns, rows } = meshShape(nodes.length);
  const places = nodes.map((counters, node) => ({
    node,
    counters,
    x: node % columns,
    y: Math.floor(node / columns),
  }));
  const links = places.flatMap(({ counters, x, y }) =>
    DIRECTIONS.map((direction) => LINKS[direction])
      .filter(({ dx, dy }) => x + dx >= 0 && x + dx < columns && y + dy >= 0 && y + dy < rows)
      .map(({ counter, dx, dy }) => ({
        x1: x + 0.22 * dx - 0.08 * dy,
        y1: y + 0.22 * dy + 0.08 * dx,
        x2: x + 0.78 * dx - 0.08 * dy,
        y2: y + 0.78 * dy + 0.08 * dx,
        load: counters[counter] / cycles,
      })),
  );
  const pitch = Math.min(140, PLOT_WIDTH / columns);
  const most = Math.max(1 / cycles, ...links.map(({ load }) => load));
  // A ramp would need a canvas, so the legend is a few swatches.
  const edges = [1, 2, 3, 4].map((step) => (most * step) / 5);
  const band = (load: number): number => edges.filter((edge) => load > edge).length;
  const labels = [...edges, most].map((edge) => `to ${edge.toPrecision(2)}`);
  return page.plot("Flits a cycle on each link", {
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
      Plot.dot(places, { x: "x", y: "y", r: pitch / 6, fill: "#eee" }),
      Plot.text(places, {
        x: "x",
        y: "y",
        text: ({ node }: { node: number }) => String(node),
        fontSize: Math.min(13, pitch / 5),
      }),
    ],
  });
}

export function runPage({
  files,
  parameters,
  stats,
  status,
  diagnostics,
  output,
}: ReportedRun): string {
  const page = new Page("run", files.join(" "));
  page.add(
    "p",
    `${stats.cycles.toLocaleString("en")} cycles on ${parameters.nodes} nodes, ending with status ${status}.`,
  );
  if (diagnostics !== "") page.add("pre", diagnostics);
  page.add(
    "section",
    byNode(page, "Where the cycles went", "cycles", stats, ({ instructions, missCycles }) => ({
      "instructions, waiting loops included": instructions,
      "data misses": missCycles,
      "other stalls": Math.max(0, stats.cycles - instructions - missCycles),
    })),
    byNode(page, "Misses", "misses", stats, (counters) => ({
      instruction: counters.instructionMisses,
      private: counters.privateMisses,
      "shared, local": counters.localMisses,
      "shared, remote": counters.remoteMisses,
    })),
    meshMap(page, stats),
  );
  page.add("h2", "Counters");
  page.table(
    ["Counter", "Total", "Meaning"],
    Object.entries(stats.totals).map(([name, total]) => [
      name,
      total,
      COUNTERS[name as keyof Counters],
    ]),
  );
  page.add(
    "p",
    page.details("Output", output),
    page.details("Config", JSON.stringify(parameters, null, 2)),
  );
  return page.toString();
}
