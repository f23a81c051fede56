/** The finished points in a sweep's folder that the present command does not describe. */

import type { Plan, Point } from "./plan.js";
import { type Settings, settingsIn } from "./settings.js";
import type { Run, SweepStore } from "./store.js";

export interface OtherPoint {
  /** The name of its file in `points/`. */
  readonly id: string;
  /** Release 0.1.0 did not always leave them. */
  readonly settings?: Settings;
  /** Those that finished, the latest first. */
  readonly runs: readonly Run[];
}

/** The latest come first. */
export async function otherPoints(
  { sweep, points }: Plan,
  store: SweepStore,
): Promise<OtherPoint[]> {
  const planned = new Set(points.map(({ id }) => id));
  const ids = (await store.list()).filter((id) => !planned.has(id));
  if (ids.length === 0) return [];
  const reported = settingsIn(await store.lastResults(), sweep);
  const others: OtherPoint[] = [];
  for (const id of ids) {
    const record = await store.readRecord(id);
    const runs = record.runs.filter(({ fingerprint }) => fingerprint !== undefined);
    if (runs.length > 0) others.push({ id, settings: reported.get(id) ?? record.settings, runs });
  }
  return others;
}

/** Finds those that had a point's row, which is to say its values, under other settings. */
export function predecessorsIn(others: readonly OtherPoint[]): (point: Point) => OtherPoint[] {
  const row = (values: Point["values"]): string => JSON.stringify(Object.entries(values).sort());
  const byRow = new Map<string, OtherPoint[]>();
  for (const other of others) {
    if (other.settings === undefined) continue;
    const key = row(other.settings.values);
    byRow.set(key, [...(byRow.get(key) ?? []), other]);
  }
  return ({ values }) => byRow.get(row(values)) ?? [];
}
