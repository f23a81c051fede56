/** The page for one run. */

import * as Plot from "@observablehq/plot";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { COUNTERS } from "../../hdl/defs/registers.js";
import type { Counters, Stats } from "../run/stats.js";
import { labelled, missHistograms } from "./miss-charts.js";
import { networkMap } from "./network-map.js";
import { Page } from "./page.js";
import type { Part } from "./page.js";

export interface ReportedRun {
  readonly files: readonly string[];
  readonly parameters: MachineParameters;
  readonly stats: Stats;
  readonly status: number;
  readonly diagnostics: string;
  readonly output: string;
}

const MOST_TICKS = 16;

function byNode<T>(
  page: Page,
  title: string,
  unit: string,
  { nodes }: { readonly nodes: readonly T[] },
  parts: (counters: T) => Record<string, number>,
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
    networkMap(page, parameters, stats),
  );
  if (stats.misses) {
    page.add("h2", "Data misses");
    page.add(
      "section",
      byNode(page, "By cause", "misses", stats.misses, labelled),
      ...missHistograms(page, stats.misses),
    );
    page.table(["Cause", "Misses"], Object.entries(labelled(stats.misses.totals)));
  }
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
