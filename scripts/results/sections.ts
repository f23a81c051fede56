/** Each section of docs/results.md, measured. */

import { checkConfig } from "../../gen/config/check.js";
import { packageFile } from "../../gen/system/locations.js";
import { directoryBits } from "../../hdl/cmmu/directory/layouts/index.js";
import { LineShape } from "../../hdl/defs/line.js";
import { DEFAULT_PARAMETERS } from "../../hdl/defs/parameters.js";
import { runProgram } from "../../host/run/run-program.js";
import { meanInvalidations } from "../../tb/benches/cmmu/sharer-counts.js";
import {
  type Load,
  measureUtilisation,
  predictedUtilisation,
} from "../../tb/benches/sparcle/utilisation.js";
import { table } from "../manual/markdown.js";
import type { Chart } from "./chart.js";

export interface Section {
  readonly title: string;
  readonly method: string;
  readonly chart?: Chart;
  readonly table: string;
  readonly comparison: string;
}

function choose(n: number, k: number): number {
  return k > n
    ? 0
    : Array.from({ length: k }, (_, i) => (n - i) / (i + 1)).reduce((a, b) => a * b, 1);
}

/** A row for each line, with the figure that it should be in brackets where there is one. */
function tableOf(
  { x, lines }: Chart,
  digits: number,
  expected: Partial<Record<string, (at: number) => number | undefined>>,
): string {
  const cell = (name: string, value: number, at: number): string => {
    const other = expected[name]?.(at);
    return value.toFixed(digits) + (other === undefined ? "" : ` (${other.toFixed(digits)})`);
  };
  const rows = Object.entries(lines).map(([name, values]) => [
    name,
    ...values.map((value, i) => cell(name, value, x.values[i])),
  ]);
  return table([x.label, ...x.values.map(String)], rows);
}

export async function invalidations(): Promise<Section> {
  const [nodes, pointers, region, trials] = [64, 3, 4, 2000];
  const sharers = [1, 3, 4, 6, 8, 12, 16, 24, 32];
  const lines: Record<string, number[]> = {};
  for (const scheme of ["full-map", "coarse-vector", "superset", "limited-broadcast"]) {
    const machine = checkConfig({
      nodes,
      memory: { sharedKiB: 1 },
      directory: { scheme, pointers, region },
    });
    lines[scheme] = await meanInvalidations(machine, sharers, trials);
  }
  const bits = Math.log2(nodes);
  const agreeing = (s: number, j: number): number =>
    (-1) ** j * choose(bits, j) * choose(nodes / 2 ** j, s);
  const overflowed = (mean: (s: number) => number) => (s: number) =>
    s > pointers ? nodes * mean(s) : undefined;
  const chart = {
    x: { label: "Sharers", values: sharers },
    y: { label: "Invalidations for each write, of 64 nodes" },
    lines,
  };
  return {
    title: "Invalidations against sharers",
    method: `The RTL sharer stores of ${nodes} nodes, with ${pointers} pointers and regions of ${region}, are given ${trials} random sets of each size.`,
    chart,
    table: tableOf(chart, 1, {
      "coarse-vector": overflowed((s) => 1 - choose(nodes - region, s) / choose(nodes, s)),
      superset: overflowed(
        (s) =>
          Array.from({ length: bits + 1 }, (_, j) => agreeing(s, j)).reduce((a, b) => a + b) /
          choose(nodes, s),
      ),
    }),
    comparison:
      "This is the experiment of Gupta, Weber and Mowry (1990, figure 2). They publish a plot, so the brackets give its exact expectations. The differences are those of sampling.",
  };
}

export function storage(): Section {
  const counts = [4, 16, 32, 64, 128, 256, 512];
  const { sharedKiB } = DEFAULT_PARAMETERS.memory;
  const directories = {
    "full-map": { scheme: "full-map" },
    associative: { scheme: "associative" },
    "limitless, 5": { scheme: "limitless", pointers: 5 },
    "coarse-vector, 3": { scheme: "coarse-vector", pointers: 3 },
  };
  const bitsOf = (directory: object): number[] =>
    counts.map(
      (nodes) =>
        directoryBits(checkConfig({ nodes, directory })).sharers /
        new LineShape({}).countIn(sharedKiB),
    );
  const lines = Object.fromEntries(
    Object.entries(directories).map(([name, directory]) => [name, bitsOf(directory)]),
  );
  const chart = {
    x: { label: "Nodes", values: counts, log: true },
    y: { label: "Sharer bits for each line", log: true },
    lines,
  };
  return {
    title: "Storage against node count",
    method:
      "The sharer bits for each line in the generated directory memory, with 64 lines of a home for each line of a cache. The papers' formulas are in brackets.",
    chart,
    table: tableOf(chart, 1, {
      associative: (nodes) => (Math.log2(nodes) + 1) * (1 + nodes / 64),
      "limitless, 5": (nodes) => (nodes === 512 ? 49 : undefined),
      "coarse-vector, 3": (nodes) => 3 * Math.log2(nodes) + 1,
    }),
    comparison:
      "The associative directory is exactly Li and John's (2001), and at 512 nodes LimitLESS has Alewife's five pointers, count and local bit. Gupta et al. charge the coarse vector one bit for its mode, where ours must also count its pointers. [Protocol state](directories.md#storage) is extra throughout.",
  };
}

export async function hotVariable(): Promise<Section> {
  const [nodes, pointers] = [8, 4];
  const weather = { "limited-evict": 1.356, limitless: 0.654, "full-map": 0.621 };
  const cycles = new Map<string, number>();
  for (const scheme of Object.keys(weather)) {
    const parameters = checkConfig({ nodes, directory: { scheme, pointers } });
    const { status, stdout, diagnostics } = await runProgram({
      files: [packageFile("scripts/results/hot-variable.c")],
      parameters,
    });
    if (status !== 0) throw new Error(`the hot variable failed under ${scheme}: ${diagnostics}`);
    cycles.set(scheme, Number(stdout.toString()));
  }
  const rows = Object.entries(weather).map(([scheme, published]) => {
    const ours = cycles.get(scheme) ?? NaN;
    return [
      scheme,
      ours.toLocaleString("en"),
      (ours / (cycles.get("full-map") ?? NaN)).toFixed(2),
      (published / weather["full-map"]).toFixed(2),
    ];
  });
  return {
    title: "A widely shared variable",
    method: `On ${nodes} nodes with ${pointers} pointers, every node reads one variable in its inner loop, and one node writes it after every 200 reads.`,
    table: table(["Scheme", "Cycles", "Against full map", "Weather, against full map"], rows),
    comparison:
      "Weather is the program of Chaiken, Kubiatowicz and Agarwal (1991, table 5) that has such a variable, on 64 simulated nodes with four pointers. The order is the same. The sizes depend on the program: ours has an eighth as many nodes to queue at the home, and our handler is real code, where theirs was an assumed 50 cycles.",
  };
}

export async function utilisation(): Promise<Section> {
  const [run, contexts, latencies] = [25, [1, 2, 3, 4], [40, 80, 150]];
  const load = (threads: number, latency: number): Load => ({
    how: "hardwareSwitch",
    threads,
    run,
    latency,
  });
  const shares = await measureUtilisation(
    DEFAULT_PARAMETERS.cpu,
    latencies.flatMap((latency) => contexts.map((threads) => load(threads, latency))),
  );
  const name = (latency: number): string => `misses of ${latency}`;
  const lines = Object.fromEntries(
    latencies.map((latency) => [
      name(latency),
      shares.splice(0, contexts.length).map((share) => 100 * share),
    ]),
  );
  const chart = {
    x: { label: "Contexts", values: contexts },
    y: { label: "Utilisation, %" },
    lines,
  };
  return {
    title: "Utilisation against contexts",
    method: `The processor switches in hardware, with ${run} useful cycles between misses. Figures are percentages, with APRIL's model in brackets.`,
    chart,
    table: tableOf(
      chart,
      0,
      Object.fromEntries(
        latencies.map((latency) => [
          name(latency),
          (threads: number) => 100 * predictedUtilisation(load(threads, latency)),
        ]),
      ),
    ),
    comparison:
      "The model is that of Agarwal et al. (1990), without its terms for network and cache contention. We fall short of it where every context waits, because our switch then follows the wake instead of overlapping the wait.",
  };
}
