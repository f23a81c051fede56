/** Coverage as an lcov tracefile, and as a summary to read. */

import { nameInProject } from "../../hdl/lang/sites.js";
import type { CountedPoint } from "./coverage.js";

const KINDS = { arm: "Arms and states", row: "Table rows", cover: "Cover points" } as const;

function groupedBy<K>(
  points: readonly CountedPoint[],
  keyOf: (point: CountedPoint) => K,
): [K, CountedPoint[]][] {
  const groups = new Map<K, CountedPoint[]>();
  for (const point of points) {
    const group = groups.get(keyOf(point)) ?? [];
    group.push(point);
    groups.set(keyOf(point), group);
  }
  return [...groups];
}

function reached(points: readonly { readonly benches: number }[]): number {
  return points.filter(({ benches }) => benches > 0).length;
}

/** A line counts as run if anything on it did. Each point but a statement is also a branch. */
function linesOf(
  points: readonly CountedPoint[],
): { line: number; benches: number; branches: CountedPoint[] }[] {
  return groupedBy(points, ({ line }) => line).map(([line, here]) => ({
    line,
    benches: Math.max(...here.map(({ benches }) => benches)),
    branches: here.filter(({ kind }) => kind !== "statement"),
  }));
}

export function lcov(points: readonly CountedPoint[]): string {
  const records = groupedBy(points, ({ file }) => file).flatMap(([file, own]) => {
    const lines = linesOf(own);
    const branches = lines.flatMap((each) => each.branches);
    return [
      "TN:alewife",
      `SF:${file}`,
      ...lines.flatMap(({ line, branches: here }) =>
        here.map(({ benches }, i) => `BRDA:${line},0,${i},${benches}`),
      ),
      `BRF:${branches.length}`,
      `BRH:${reached(branches)}`,
      ...lines.map(({ line, benches }) => `DA:${line},${benches}`),
      `LF:${lines.length}`,
      `LH:${reached(lines)}`,
      "end_of_record",
    ];
  });
  return records.map((record) => `${record}\n`).join("");
}

/** How many of each kind were reached, a line for each kind that there is. */
export function totals(points: readonly CountedPoint[]): string[] {
  const lines = groupedBy(points, ({ file }) => file).flatMap(([, own]) => linesOf(own));
  const kinds = Object.entries(KINDS).map(
    ([kind, title]) => [title, points.filter((point) => point.kind === kind)] as const,
  );
  return [["Lines", lines] as const, ...kinds]
    .filter(([title, items]) => items.length > 0 || title === "Lines")
    .map(([title, items]) => `${title}: ${reached(items)} of ${items.length}`);
}

export function summary(points: readonly CountedPoint[]): string {
  const missed = points
    .filter(({ kind, benches }) => benches === 0 && kind !== "statement")
    .map(
      ({ file, line, kind, label }) =>
        `${nameInProject(file)}:${line}: ${kind === "cover" ? "cover: " : ""}${label}`,
    );
  return [
    ...totals(points),
    ...(missed.length > 0 ? ["", "Never reached:", ...missed] : []),
    "",
  ].join("\n");
}
