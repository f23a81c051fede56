/** The hardware counters of a run. */

import { COUNTER_NAMES, type CounterName } from "../../hdl/defs/registers.js";
import type { Report } from "./protocol.js";

const WRAP = 2 ** 32;

type EventName = Exclude<CounterName, "cycles">;
export type Counters = Readonly<Record<EventName, number>>;

export interface Stats {
  /** The version of this format. */
  readonly version: 1;
  readonly cycles: number;
  readonly totals: Counters;
  readonly nodes: readonly Counters[];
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
