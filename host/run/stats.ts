/** The hardware counters of a run. */

import { COUNTER_NAMES, type CounterName } from "../../hdl/defs/registers.js";
import type { Report } from "./protocol.js";

const WRAP = 2 ** 32;

type EventName = Exclude<CounterName, "cycles">;
export type Counters = Readonly<Record<EventName, number>>;

/** The causes of a data miss, and their names for a reader. */
export const MISS_CLASSES = {
  cold: "cold",
  capacityOrConflict: "capacity or conflict",
  trueSharing: "true sharing",
  falseSharing: "false sharing",
} as const;
export type MissClasses = Readonly<Record<keyof typeof MISS_CLASSES, number>>;

/** How often each value came. */
export type Histogram = Readonly<Record<number, number>>;

export interface MissStats {
  readonly totals: MissClasses;
  readonly nodes: readonly MissClasses[];
  /** Cycles from the cache's request until it has the line. */
  readonly latency: Readonly<Record<"private" | "local" | "remote", Histogram>>;
  readonly invalidationsPerWrite: Histogram;
}

export interface Stats {
  /** The version of this format. */
  readonly version: 1;
  readonly cycles: number;
  readonly totals: Counters;
  readonly nodes: readonly Counters[];
  /** Only from a simulation that was asked to explain its misses. */
  readonly misses?: MissStats;
}

function counters(valueOf: (name: EventName) => number): Counters {
  const names = COUNTER_NAMES.filter((name) => name !== "cycles");
  return Object.fromEntries(names.map((name) => [name, valueOf(name)])) as Counters;
}

/** Undefined if the run was cut off before the machine reported its counters. */
export function collectStats(reports: readonly Report[], nodeCount: number): Stats | undefined {
  const values = new Map(
    reports
      .filter(({ kind }) => kind === "counter")
      .map(({ node, fields }) => [`${node} ${fields.name ?? ""}`, Number(fields.value)]),
  );
  if (values.size < nodeCount * COUNTER_NAMES.length) return undefined;
  for (const { node, fields } of reports.filter(({ kind }) => kind === "wrap")) {
    const key = `${node} ${COUNTER_NAMES[Number(fields.number)]}`;
    values.set(key, (values.get(key) ?? NaN) + WRAP);
  }
  return statsOf(nodeCount, (node, name) => values.get(`${node} ${name}`) ?? NaN);
}

export function statsOf(
  nodeCount: number,
  read: (node: number, name: CounterName) => number,
): Stats {
  const nodes = Array.from({ length: nodeCount }, (_, node) =>
    counters((name) => read(node, name)),
  );
  const totals = counters((name) => nodes.reduce((sum, node) => sum + node[name], 0));
  return { version: 1, cycles: read(0, "cycles"), totals, nodes };
}
