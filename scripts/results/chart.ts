/** A line chart as an SVG file, each line named at its end. */

import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";

export interface Chart {
  readonly x: {
    readonly label: string;
    readonly values: readonly number[];
    readonly log?: boolean;
  };
  readonly y: { readonly label: string; readonly log?: boolean };
  readonly lines: Readonly<Record<string, readonly number[]>>;
}

const LINE_HEIGHT = 14;

export function chartSvg({ x, y, lines }: Chart): string {
  const points = Object.entries(lines).flatMap(([name, values]) =>
    values.map((value, i) => ({ name, at: x.values[i], value })),
  );
  const channels = { x: "at", y: "value", z: "name" };
  const ends = points.filter(({ at }) => at === x.values.at(-1));
  // Names of lines that end together are stacked.
  const endLabel = (end: (typeof ends)[number], i: number): Plot.Text => {
    const below = ends.slice(0, i).filter(({ value }) => Math.abs(value / end.value - 1) < 0.02);
    return Plot.text([end], {
      ...channels,
      text: "name",
      fill: "name",
      textAnchor: "start",
      dx: 8,
      dy: -LINE_HEIGHT * below.length,
    });
  };
  const { document } = parseHTML("<html></html>") as unknown as { document: never };
  const svg = Plot.plot({
    document,
    width: 640,
    height: 340,
    marginRight: 150,
    marginLeft: 50,
    marginTop: 30,
    marginBottom: 44,
    style: { fontSize: "13px", background: "white", color: "#222" },
    x: {
      label: x.label,
      ticks: x.values,
      tickFormat: String,
      type: x.log === true ? "log" : "linear",
    },
    y:
      y.log === true
        ? { label: y.label, grid: true, type: "log", base: 2 }
        : { label: y.label, grid: true, zero: true },
    marks: [
      Plot.line(points, { ...channels, stroke: "name" }),
      Plot.dot(points, { ...channels, fill: "name", r: 2.5 }),
      ...ends.map(endLabel),
    ],
  }) as unknown as { toString(): string };
  return `${svg.toString().replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ')}\n`;
}
