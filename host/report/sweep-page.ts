/** The page for a sweep. */

import * as Plot from "@observablehq/plot";
import type { Stats } from "../run/stats.js";
import { missesByPoint } from "./miss-charts.js";
import { Page } from "./page.js";
import type { Part } from "./page.js";

export const MEASURES = {
  cycles: { title: "Run time", unit: "cycles" },
  speedUp: { title: "Speed-up", unit: "times" },
  flits: { title: "Traffic", unit: "flits, summed over the links" },
  directoryBitsPerLine: { title: "Directory storage", unit: "bits for each line" },
} as const;
export type Measure = keyof typeof MEASURES;

export interface ReportedPoint {
  /** The varied keys, as they were written. */
  readonly values: Readonly<Record<string, string>>;
  readonly outcome: "passed" | "failed" | "refused" | "missing";
  readonly message: string;
  readonly output: string;
  readonly stats?: Stats;
  /** Only for a run that passed. */
  readonly measures?: Readonly<Record<Measure, number | undefined>>;
  /** The figures and the output are those of an earlier program or Verilog. */
  readonly earlier?: boolean;
  /** Its other runs that finished, the latest first. */
  readonly history?: readonly ReportedRun[];
}

interface ReportedRun {
  readonly release?: string;
  readonly status: number;
  readonly stats?: { readonly cycles: number };
  /** The settings in which its command differed from the present one. */
  readonly measuredWith?: string;
}

/** A finished point that the present command does not describe. */
interface OtherPoint {
  readonly id: string;
  readonly settings?: Pick<ReportedPoint, "values"> & { readonly files: readonly string[] };
  readonly runs: readonly ReportedRun[];
}

export interface ReportedSweep {
  readonly files: readonly string[];
  readonly varied: Readonly<Record<string, readonly string[]>>;
  readonly baseline: string;
  readonly points: readonly ReportedPoint[];
  readonly others: readonly OtherPoint[];
}

const PALE = 0.3;

function plotAgainst(
  page: Page,
  { varied, points }: ReportedSweep,
  key: string,
  measure: Measure,
): Part {
  const others = Object.keys(varied).filter((other) => other !== key && varied[other].length > 1);
  const rows = points.flatMap(({ values, measures, earlier = false }) => {
    const series = nameOf(values, others);
    return measures?.[measure] === undefined
      ? []
      : [{ at: values[key], value: measures[measure], series, earlier }];
  });
  const fillOpacity = ({ earlier }: (typeof rows)[number]): number => (earlier ? PALE : 1);
  const { title, unit } = MEASURES[measure];
  const shared = {
    y: { label: unit, grid: true, zero: true },
    color: { legend: others.length > 0, domain: [...new Set(rows.map(({ series }) => series))] },
    opacity: { type: "identity" as const },
    marginBottom: 44,
  };
  const axis = { label: key, domain: varied[key] };
  if (varied[key].every((value) => Number.isFinite(Number(value)))) {
    const channels = { x: "at", y: "value" };
    return page.plot(title, {
      ...shared,
      x: { ...axis, type: "point" },
      marks: [
        Plot.lineY(rows, { ...channels, z: "series", stroke: "series" }),
        Plot.dot(rows, { ...channels, fill: "series", fillOpacity }),
      ],
    });
  }
  return page.plot(title, {
    ...shared,
    x: { axis: null, type: "band", domain: shared.color.domain },
    fx: axis,
    marks: [
      Plot.axisFx({ anchor: "bottom", lineWidth: 7 }),
      Plot.barY(rows, { fx: "at", x: "series", y: "value", fill: "series", fillOpacity }),
    ],
  });
}

/** Each key is given by its last word. */
function nameOf(values: ReportedPoint["values"], keys = Object.keys(values)): string {
  return keys.map((key) => `${key.split(".").at(-1) ?? ""}=${values[key]}`).join(", ");
}

function explainMisses(page: Page, points: readonly ReportedPoint[]): void {
  const explained = points.flatMap(({ values, stats, measures }) =>
    stats?.misses && measures ? { name: nameOf(values), classes: stats.misses.totals } : [],
  );
  if (explained.length === 0) return;
  page.add("h2", "Misses");
  page.add("section", missesByPoint(page, explained));
}

function listOthers(page: Page, others: readonly OtherPoint[]): void {
  const rows = others.flatMap(({ id, settings, runs }) => {
    const values = Object.entries(settings?.values ?? {}).map(([key, value]) => `${key}=${value}`);
    const point = [settings?.files.join(" "), values.join(" ")];
    return runs.map(({ release, status, stats }) => [...point, release, status, stats?.cycles, id]);
  });
  if (rows.length === 0) return;
  page.add("h2", "Runs of other commands in this folder");
  page.table(["Program", "Values", "Release", "Status", MEASURES.cycles.title, "Point"], rows);
}

export function sweepPage(sweep: ReportedSweep): string {
  const { files, varied, baseline, points } = sweep;
  const page = new Page("sweep", files.join(" "));
  const passed = points.filter(({ outcome }) => outcome === "passed").length;
  const measures = Object.keys(MEASURES) as Measure[];
  const keys = Object.keys(varied);
  page.add(
    "p",
    `${passed} of ${points.length} points passed. Only runs that passed are plotted. Speed-up is over ${baseline}.`,
  );
  const earlier = points.filter((point) => point.earlier === true).length;
  if (earlier > 0)
    page.add("p", `Measured on an earlier program or Verilog, and drawn pale: ${earlier}.`);
  const plotted = points.some((point) => point.measures !== undefined);
  for (const key of plotted ? keys.filter((each) => varied[each].length > 1) : []) {
    page.add("h2", `Against ${key}`);
    page.add("section", ...measures.map((measure) => plotAgainst(page, sweep, key, measure)));
  }
  explainMisses(page, points);
  page.add("h2", "Points");
  page.table(
    [...keys, "Outcome", ...measures.map((measure) => MEASURES[measure].title), ""],
    points.map((point) => [
      ...keys.map((key) => point.values[key]),
      point.outcome,
      ...measures.map((measure) => point.measures?.[measure]),
      page.element(
        "div",
        page.element("pre", point.message),
        point.output === "" ? "" : page.details("Output", point.output),
      ),
    ]),
  );
  const superseded = points.flatMap(({ values, history = [] }) =>
    history.map(({ release, status, stats, measuredWith }) => [
      ...keys.map((key) => values[key]),
      ...[release, status, stats?.cycles, measuredWith],
    ]),
  );
  if (superseded.length > 0) {
    page.add("h2", "Runs of an earlier program or Verilog");
    page.table([...keys, "Release", "Status", MEASURES.cycles.title, "Measured with"], superseded);
  }
  listOthers(page, sweep.others);
  return page.toString();
}
