/** Merges a sweep's points into its CSV, JSON and HTML. */

import { stringify } from "csv-stringify/sync";
import { ConfigError } from "../../gen/config/problems.js";
import { LINK_COUNTERS } from "../../hdl/defs/network.js";
import { directoryBits } from "../../hdl/cmmu/directory/layouts/index.js";
import { linesIn } from "../../hdl/defs/memory-port.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { type Measure, MEASURES, type ReportedPoint, sweepPage } from "../report/sweep-page.js";
import type { Stats } from "../run/stats.js";
import type { Plan, Point } from "./plan.js";
import { RESULT_FILES, SWEEP_VERSION, type SweepStore } from "./store.js";

export interface PointResult extends ReportedPoint {
  readonly config?: MachineParameters;
  readonly status?: number;
  readonly stats?: Stats;
}

async function collect(
  { id, values, parameters }: Point,
  store: SweepStore,
  outdated: ReadonlySet<string>,
): Promise<PointResult> {
  if (parameters instanceof ConfigError)
    return { values, outcome: "refused", message: parameters.message, output: "" };
  const record = await store.read(id);
  if (record === undefined || outdated.has(id))
    return {
      values,
      outcome: "missing",
      message: record
        ? "its program or its Verilog has changed since it ran"
        : "it has not been run",
      output: "",
      config: parameters,
    };
  const { status, message, output, stats } = record;
  return {
    values,
    outcome: status === 0 ? "passed" : "failed",
    message,
    output,
    config: parameters,
    status,
    stats,
  };
}

type Baseline = (result: PointResult) => PointResult | undefined;

/** Where the node count varies, each series is compared with itself on the fewest nodes. */
function baselines({ varied }: Plan, results: readonly PointResult[]): Baseline {
  const passed = results.filter(({ outcome }) => outcome === "passed");
  if (!("nodes" in varied)) return () => passed.at(0);
  const fewest = results.reduce(
    (least, { config }) => Math.min(least, config?.nodes ?? least),
    Infinity,
  );
  const series = ({ values }: PointResult): string => JSON.stringify({ ...values, nodes: "" });
  const smallest = passed.filter(({ config }) => config?.nodes === fewest).reverse();
  const bySeries = new Map(smallest.map((result) => [series(result), result]));
  return (result) => bySeries.get(series(result));
}

function measured(baselineOf: Baseline, result: PointResult): PointResult {
  const { outcome, stats, config } = result;
  if (outcome !== "passed" || stats === undefined || config === undefined) return result;
  const baseCycles = baselineOf(result)?.stats?.cycles;
  const measures = {
    cycles: stats.cycles,
    speedUp: baseCycles === undefined ? undefined : baseCycles / stats.cycles,
    flits: Object.values(LINK_COUNTERS).reduce((sum, counter) => sum + stats.totals[counter], 0),
    directoryBitsPerLine: directoryBits(config).total / linesIn(config.memory.sharedKiB),
  };
  return { ...result, measures };
}

function csv({ varied }: Plan, points: readonly PointResult[]): string {
  const counters = new Set(points.flatMap(({ stats }) => Object.keys(stats?.totals ?? {})));
  const measures = Object.keys(MEASURES) as Measure[];
  const columns = [
    "version",
    ...Object.keys(varied),
    "outcome",
    "status",
    ...measures,
    ...counters,
    "message",
  ];
  const rows = points.map((point) => ({
    ...point,
    ...point.stats?.totals,
    ...point.measures,
    ...point.values,
    version: SWEEP_VERSION,
  }));
  // The library would take a dotted column for a path into the row.
  const cells = rows.map((row: Record<string, unknown>) => columns.map((column) => row[column]));
  return stringify([columns, ...cells], { escape_formulas: true });
}

export async function writeResults(
  plan: Plan,
  store: SweepStore,
  outdated: ReadonlySet<string> = new Set(),
): Promise<PointResult[]> {
  const collected: PointResult[] = [];
  for (const point of plan.points) collected.push(await collect(point, store, outdated));
  const baselineOf = baselines(plan, collected);
  const points = collected.map((result) => measured(baselineOf, result));
  const {
    varied,
    sweep: { files, cflags },
  } = plan;
  const baseline =
    "nodes" in varied ? "the same point on the fewest nodes" : "the first point that passed";
  await store.write(
    RESULT_FILES.json,
    `${JSON.stringify({ version: SWEEP_VERSION, files, cflags, varied, points }, null, 2)}\n`,
  );
  await store.write(RESULT_FILES.csv, csv(plan, points));
  await store.write(RESULT_FILES.html, sweepPage({ files, varied, baseline, points }));
  return points;
}
