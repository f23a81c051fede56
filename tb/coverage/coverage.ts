/** Gathers what several benches have reached. */

import { type Point, type Probe, PROBE_MARK } from "./probes.js";

export interface CountedPoint extends Point {
  /** How many benches reached it, in any instance. */
  benches: number;
}

function keyOf({ file, line, column, kind, label }: Point): string {
  return JSON.stringify([file, line, column, kind, label]);
}

export class Coverage {
  private readonly counted = new Map<string, CountedPoint>();

  constructor(private readonly concerns: (file: string) => boolean) {}

  /** In the order of the source. */
  get points(): CountedPoint[] {
    const order = (a: Point, b: Point): number =>
      a.file.localeCompare(b.file, "en") ||
      a.line - b.line ||
      a.column - b.column ||
      a.label.localeCompare(b.label, "en", { numeric: true });
    return [...this.counted.values()].sort(order);
  }

  /** Takes one bench's output, and gives back the lines that are not its probes'. */
  take(probes: readonly Probe[], lines: readonly string[]): string[] {
    const isProbe = (line: string): boolean => line.startsWith(PROBE_MARK);
    const printed = lines.filter(isProbe).map((line) => Number(line.slice(PROBE_MARK.length)));
    for (const point of probes.flat().filter(({ file }) => this.concerns(file))) {
      if (!this.counted.has(keyOf(point))) this.counted.set(keyOf(point), { ...point, benches: 0 });
    }
    const reached = [...new Set(printed)].flatMap((number) => probes.at(number) ?? []);
    for (const key of new Set(reached.map(keyOf))) {
      const point = this.counted.get(key);
      if (point) point.benches++;
    }
    return lines.filter((line) => !isProbe(line));
  }
}
