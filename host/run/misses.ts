/** Explains a simulation's data misses, from what its caches and homes report. */

import { HOME_SHIFT, SHARED_BASE } from "../../hdl/defs/address-map.js";
import { type MachineParameters, setting } from "../../hdl/defs/parameters.js";
import { hexField, type Report } from "./protocol.js";
import { SharedLineHistory } from "./sharing.js";
import { MISS_CLASSES, type MissClasses, type MissStats } from "./stats.js";

const CYCLE_RANGE = 2 ** 32;

type Tally = Record<keyof MissClasses, number>;

function tally(countOf: (name: keyof MissClasses) => number): Tally {
  return Object.fromEntries(
    Object.keys(MISS_CLASSES).map((name) => [name, countOf(name as keyof MissClasses)]),
  ) as Tally;
}

function count(histogram: Record<number, number>, value: number): void {
  histogram[value] = (Object.hasOwn(histogram, value) ? histogram[value] : 0) + 1;
}

/** Its memory grows with the lines that the program uses, not with the length of the run. */
export class MissAnalysis {
  private readonly lineBytes: number;
  private readonly nodes: readonly Tally[];
  /** For each node, the cycle in which it asked for each line that has not come yet. */
  private readonly asked: readonly Map<number, number>[];
  private readonly privateLines: readonly Set<number>[];
  private readonly sharedLines = new Map<number, SharedLineHistory>();
  private readonly latency = { private: {}, local: {}, remote: {} };
  private readonly invalidationsPerWrite = {};

  constructor(machine: MachineParameters) {
    const forEachNode = <T>(make: () => T): T[] => Array.from({ length: machine.nodes }, make);
    this.lineBytes = setting(machine, "cache.lineBytes");
    this.nodes = forEachNode(() => tally(() => 0));
    this.asked = forEachNode(() => new Map<number, number>());
    this.privateLines = forEachNode(() => new Set<number>());
  }

  /** What takes each kind of report. */
  readonly streams: Readonly<Record<string, (report: Report) => void>> = {
    miss: (report) => this.asked[report.node].set(this.lineOf(report), Number(report.fields.cycle)),
    fill: (report) => this.fill(report),
    use: (report) => this.use(report),
    write: ({ fields }) => count(this.invalidationsPerWrite, Number(fields.invalidations)),
  };

  result(): MissStats {
    const { nodes, latency, invalidationsPerWrite } = this;
    const totals = tally((name) => nodes.reduce((sum, node) => sum + node[name], 0));
    return { totals, nodes, latency, invalidationsPerWrite };
  }

  private lineOf(report: Report): number {
    const address = hexField(report, "address");
    return address - (address % this.lineBytes);
  }

  private historyOf(line: number): SharedLineHistory {
    const history = this.sharedLines.get(line) ?? new SharedLineHistory();
    this.sharedLines.set(line, history);
    return history;
  }

  private fill(report: Report): void {
    const { node, fields } = report;
    const line = this.lineOf(report);
    const cycles =
      (Number(fields.cycle) - (this.asked[node].get(line) ?? NaN) + CYCLE_RANGE) % CYCLE_RANGE;
    this.asked[node].delete(line);
    if (line < SHARED_BASE) {
      const seen = this.privateLines[node];
      this.nodes[node][seen.has(line) ? "capacityOrConflict" : "cold"]++;
      seen.add(line);
      count(this.latency.private, cycles);
      return;
    }
    this.nodes[node][this.historyOf(line).fill(node, fields.write === "1")]++;
    count(this.latency[(line - SHARED_BASE) >>> HOME_SHIFT === node ? "local" : "remote"], cycles);
  }

  private use(report: Report): void {
    const { node, fields } = report;
    const history = this.historyOf(this.lineOf(report));
    if (!history.use(node, hexField(report, "words"), fields.write === "1")) return;
    this.nodes[node].falseSharing--;
    this.nodes[node].trueSharing++;
  }
}
