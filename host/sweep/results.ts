/** Merges a sweep's points into its CSV, JSON and HTML. */

import { stringify } from "csv-stringify/sync";
import { ConfigError } from "../../gen/config/problems.js";
import { LINK_COUNTERS } from "../../hdl/defs/network.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { type Measure, MEASURES, type ReportedPoint, sweepPage } from "../report/sweep-page.js";
import { MISS_CLASSES, type Stats } from "../run/stats.js";
import { type OtherPoint, otherPoints, predecessorsIn } from "./others.js";
import type { Plan, Point, Sweep } from "./plan.js";
import type { Survey } from "./run.js";
import { differences, type Settings, settingsOf } from "./settings.js";
import { RESULT_FILES, type Run, SWEEP_VERSION, type SweepStore } from "./store.js";

export interface PointResult extends ReportedPoint {
  readonly config?: MachineParameters;
  readonly status?: number;
  /** The version of alewife-hdl that measured it, if that was recorded. */
  readonly release?: string;
  /** The figures are those of another command, which differed in these settings. */
  readonly measuredWith?: string;
  readonly history?: readonly Omit<FinishedRun, "fingerprint" | "settings">[];
}

interface FinishedRun extends Run {
  readonly settings: Settings;
  readonly measuredWith?: string;
}

const EARLIER = "measured on an earlier program or Verilog";

function verdict({ status, message }: Run): Pick<PointResult, "outcome" | "status" | "message"> {
  return { outcome: status === 0 ? "passed" : "failed", status, message };
}

function measuresOf(
  { cycles, totals }: Stats,
  { directoryBitsPerLine }: Settings,
): PointResult["measures"] {
  return {
    cycles,
    speedUp: undefined,
    flits: Object.values(LINK_COUNTERS).reduce((sum, name) => sum + totals[name], 0),
    directoryBitsPerLine,
  };
}

function inheritedRuns(predecessors: readonly OtherPoint[], present: Settings): FinishedRun[] {
  return predecessors.flatMap(({ settings, runs }) => {
    if (settings === undefined) return [];
    const measuredWith = differences(settings, present);
    return runs.map((run) => ({ ...run, settings, measuredWith }));
  });
}

/**
 * A point shows its present run. Or else, marked as earlier, it shows the latest that finished: its
 * own, or failing that one of its `predecessors`.
 */
export async function collect(
  sweep: Sweep,
  planned: Point,
  store: SweepStore,
  { fingerprint, fault }: Survey = {},
  predecessors: readonly OtherPoint[] = [],
): Promise<PointResult> {
  const { id, values, parameters } = planned;
  if (parameters instanceof ConfigError)
    return { values, outcome: "refused", message: parameters.message, output: "" };
  const runs = await store.read(id);
  const settings = settingsOf(sweep, planned, parameters);
  const own: FinishedRun[] = runs
    .filter((run) => run.fingerprint !== undefined)
    .map((run) => ({ ...run, settings }));
  const finished = [...own, ...inheritedRuns(predecessors, settings)];
  const present = own.find((run) => run.fingerprint === fingerprint);
  const shown = present ?? finished.at(0);
  const latest = runs.at(0);
  // A failure to build stands until the program is seen to build.
  const unbuilt = (latest?.fingerprint ?? fingerprint) === undefined ? latest : undefined;
  const point = { values, config: parameters };
  if (shown === undefined) {
    const absent = { outcome: "missing", message: fault ?? "it has not been run" } as const;
    return { ...point, ...(unbuilt ? verdict(unbuilt) : absent), output: "" };
  }

  const { output, stats, release, measuredWith } = shown;
  const history = finished
    .filter((run) => run !== shown)
    .map(({ fingerprint, settings, ...run }) => run);
  const measures = shown.status === 0 && stats ? measuresOf(stats, shown.settings) : undefined;
  const figures = { ...point, ...verdict(shown), release, output, stats, measures, history };
  if (shown === present) return figures;
  const origin = measuredWith === undefined ? EARLIER : `measured earlier, with ${measuredWith}`;
  const notes = [origin, shown.message, unbuilt ? (fault ?? unbuilt.message) : fault];
  const message = notes.filter(Boolean).join("\n");
  return { ...figures, ...(unbuilt && verdict(unbuilt)), earlier: true, measuredWith, message };
}

type Baseline = (result: PointResult) => PointResult | undefined;

/** Where the node count varies, each series is compared with itself on the fewest nodes. */
function baselines({ varied }: Plan, results: readonly PointResult[]): Baseline {
  const passed = results.filter(({ measures }) => measures !== undefined);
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

function withSpeedUp(result: PointResult, baseline: PointResult | undefined): PointResult {
  const { measures, stats, earlier } = result;
  if (measures === undefined || stats === undefined || baseline?.stats === undefined) return result;
  const mixed = baseline.earlier === true && earlier !== true;
  return {
    ...result,
    measures: { ...measures, speedUp: baseline.stats.cycles / stats.cycles },
    message: mixed ? `its speed-up is over a point ${EARLIER}` : result.message,
  };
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
    "earlier",
    "previousCycles",
    ...Object.keys(MISS_CLASSES),
  ];
  const rows = points.map((point) => ({
    ...point,
    ...point.stats?.totals,
    ...point.stats?.misses?.totals,
    ...point.measures,
    ...point.values,
    version: SWEEP_VERSION,
    earlier: String(point.earlier ?? false),
    previousCycles: point.history?.find(({ status }) => status === 0)?.stats?.cycles,
  }));
  // The library would take a dotted column for a path into the row.
  const cells = rows.map((row: Record<string, unknown>) => columns.map((column) => row[column]));
  return stringify([columns, ...cells], { escape_formulas: true });
}

export async function writeResults(
  plan: Plan,
  store: SweepStore,
  surveys: ReadonlyMap<string, Survey>,
): Promise<PointResult[]> {
  const { sweep, varied } = plan;
  const others = await otherPoints(plan, store);
  const predecessorsOf = predecessorsIn(others);
  const collected: PointResult[] = [];
  for (const point of plan.points)
    collected.push(
      await collect(sweep, point, store, surveys.get(point.id), predecessorsOf(point)),
    );
  const baselineOf = baselines(plan, collected);
  const points = collected.map((result) => withSpeedUp(result, baselineOf(result)));
  const { files, args, cflags, simulator = "verilator", maxCycles } = sweep;
  const command = { files, args, cflags, simulator, maxCycles, varied };
  const baseline =
    "nodes" in varied ? "the same point on the fewest nodes" : "the first point that passed";
  await store.write(
    RESULT_FILES.json,
    `${JSON.stringify({ version: SWEEP_VERSION, ...command, points, others }, null, 2)}\n`,
  );
  await store.write(RESULT_FILES.csv, csv(plan, points));
  await store.write(RESULT_FILES.html, sweepPage({ files, varied, baseline, points, others }));
  return points;
}
