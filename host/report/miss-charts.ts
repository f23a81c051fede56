/** The charts that explain data misses. */

import * as Plot from "@observablehq/plot";
import { type Histogram, MISS_CLASSES, type MissClasses, type MissStats } from "../run/stats.js";
import type { Page, Part } from "./page.js";

/** The counts under their names for a reader. */
export function labelled(classes: MissClasses): Record<string, number> {
  return Object.fromEntries(
    Object.entries(MISS_CLASSES).map(([name, label]) => [
      label,
      classes[name as keyof MissClasses],
    ]),
  );
}

/** Small values have a bar each. Above that, each bar is twice as wide as the last. */
function binOf(value: number, exactBelow: number): { from: number; label: string } {
  if (value < exactBelow) return { from: value, label: String(value) };
  const from = 2 ** Math.floor(Math.log2(value));
  return { from, label: `${from}+` };
}

function histogram(
  page: Page,
  title: string,
  [x, y]: readonly [string, string],
  series: Readonly<Record<string, Histogram>>,
  exactBelow: number,
): Part {
  const rows = Object.entries(series).flatMap(([kind, counts]) =>
    Object.entries(counts).map(([value, count]) => ({
      ...binOf(Number(value), exactBelow),
      kind,
      count,
    })),
  );
  const domain = [...new Set(rows.toSorted((a, b) => a.from - b.from).map(({ label }) => label))];
  const kinds = Object.keys(series);
  return page.plot(title, {
    x: { type: "band", label: x, domain },
    y: { label: y, grid: true },
    color: { legend: kinds.length > 1, domain: kinds },
    marginBottom: 44,
    marks: [
      Plot.barY(
        rows,
        Plot.groupX<Plot.BarYOptions>({ y: "sum" }, { x: "label", y: "count", fill: "kind" }),
      ),
    ],
  });
}

export function missHistograms(page: Page, { latency, invalidationsPerWrite }: MissStats): Part[] {
  return [
    histogram(page, "Miss latency", ["cycles", "misses"], latency, 2),
    histogram(
      page,
      "Invalidations for each write miss",
      ["invalidations", "writes"],
      { invalidationsPerWrite },
      8,
    ),
  ];
}

/** One bar for each point of a sweep. */
export function missesByPoint(
  page: Page,
  points: readonly { readonly name: string; readonly classes: MissClasses }[],
): Part {
  const rows = points.flatMap(({ name, classes }) =>
    Object.entries(labelled(classes)).map(([kind, count]) => ({ name, kind, count })),
  );
  return page.plot("Data misses, by cause", {
    height: 60 + 24 * points.length,
    marginLeft: 16 + 8 * Math.max(...points.map(({ name }) => name.length)),
    marginBottom: 44,
    x: { label: "misses", grid: true, tickFormat: "~s" },
    y: { label: null, type: "band", domain: points.map(({ name }) => name) },
    color: { legend: true, domain: Object.values(MISS_CLASSES) },
    marks: [Plot.barX(rows, { y: "name", x: "count", fill: "kind" })],
  });
}
