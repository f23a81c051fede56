/** Explains how a run ended. */

import type { Program } from "../../gen/firmware/index.js";
import { trapName } from "../../hdl/defs/traps.js";
import { type Frame, hexField, type Report } from "./protocol.js";

export const EXIT_STATUS = {
  stuck: 124,
  couldNotStart: 125,
  interrupted: 130,
  aborted: 134,
} as const;

export type Ending =
  "exit" | "trap" | "errorMode" | "hang" | "cycleLimit" | "interrupted" | "assertion";

export interface Diagnosis {
  readonly ending: Ending;
  /** The exit status for a shell, from 0 to 255. */
  readonly status: number;
  /** What went wrong, for people. Empty if the program ended by itself. */
  readonly diagnostics: string;
}

/** All that the machine said, apart from the program's output and the trace. */
export interface Evidence {
  readonly program: Pick<Program, "symbolAt"> | undefined;
  readonly frames: readonly Frame[];
  readonly reports: readonly Report[];
  readonly failedAssertions: readonly string[];
  readonly cycles: number | undefined;
  /** The host has asked the machine to stop. */
  readonly interrupted?: boolean;
}

const REGISTERS_IN_A_ROW = 4;

function describeAddress({ program }: Evidence, address: number): string {
  if (Number.isNaN(address)) return "an unknown address";
  const digits = `0x${address.toString(16).padStart(8, "0")}`;
  const symbol = program?.symbolAt(address);
  return symbol ? `${digits} in ${symbol.name}+0x${symbol.offset.toString(16)}` : digits;
}

function describeReport(evidence: Evidence, report: Report): string | undefined {
  const { context = "", state = "", port = "", channel = "", towards = "" } = report.fields;
  const at = (field: string): string => describeAddress(evidence, hexField(report, field));
  switch (report.kind) {
    case "processor":
      return `PC ${at("pc")}, context ${context}`;
    case "transaction":
      return `pending transaction: ${state}, line ${at("address")}`;
    case "blocked":
      return `blocked channel: ${channel}, from ${port} towards ${towards}`;
    default:
      return undefined;
  }
}

function describeNode(evidence: Evidence, node: number): string[] {
  const own = evidence.reports.filter((report) => report.node === node);
  if (own.length === 0) return [];
  // Blocks report in an order that differs between simulators.
  const [processor, ...others] = ["processor", "transaction", "blocked"].map((kind) =>
    own
      .filter((report) => report.kind === kind)
      .flatMap((each) => describeReport(evidence, each) ?? [])
      .sort(),
  );
  const returned = evidence.frames.some(
    (frame) => frame.node === node && frame.kind === "returned",
  );
  const heading = `node ${node}: ${processor.join()}${returned ? " (main has returned)" : ""}`;
  return [heading, ...others.flat().map((line) => `  ${line}`)];
}

function describeMachine(evidence: Evidence): string[] {
  const nodes = [...new Set(evidence.reports.map(({ node }) => node))].sort((a, b) => a - b);
  return nodes.flatMap((node) => describeNode(evidence, node));
}

function describeRegisters({ reports }: Evidence, node: number): string[] {
  const cells = reports
    .filter((report) => report.kind === "register" && report.node === node)
    .map(({ fields }) => `${(fields.name ?? "").padStart(5)} = 0x${fields.value ?? ""}`);
  const rows: string[] = [];
  while (cells.length > 0) rows.push(cells.splice(0, REGISTERS_IN_A_ROW).join(" "));
  return rows;
}

function nameTrap(type: number): string {
  return `trap 0x${type.toString(16).padStart(2, "0")} (${trapName(type)})`;
}

function errorTrap({ reports }: Evidence, node: number): string {
  const report = reports.find((each) => each.kind === "processor" && each.node === node);
  return report?.fields.trap === undefined ? "a trap" : nameTrap(hexField(report, "trap"));
}

function describeTrap(evidence: Evidence, { node, data: type }: Frame): string {
  const pc = evidence.frames.findLast((frame) => frame.kind === "trapPc" && frame.node === node);
  const where = pc ? ` at ${describeAddress(evidence, pc.data)}` : "";
  return `node ${node}: unhandled ${nameTrap(type)}${where}`;
}

function diagnosis(ending: Ending, status: number, ...lines: readonly string[]): Diagnosis {
  return { ending, status, diagnostics: lines.join("\n") };
}

export function diagnose(evidence: Evidence): Diagnosis {
  const { aborted, stuck } = EXIT_STATUS;
  const { frames, failedAssertions, cycles = 0 } = evidence;
  const last = failedAssertions.length > 0 ? undefined : frames.at(-1);
  switch (last?.kind) {
    case "exit":
      // A shell keeps eight bits, and a failure must not look like success.
      return diagnosis("exit", last.data === 0 ? 0 : last.data % 256 || 1);
    case "trapType":
      return diagnosis("trap", aborted, describeTrap(evidence, last));
    case "errorMode": {
      const heading = `node ${last.node} is in error mode: it took ${errorTrap(evidence, last.node)} with traps disabled`;
      const state = [
        ...describeNode(evidence, last.node),
        ...describeRegisters(evidence, last.node),
      ];
      return diagnosis("errorMode", aborted, heading, ...state);
    }
    case "hung": {
      const heading = `the machine has hung: after ${cycles} cycles, every node is waiting`;
      return diagnosis("hang", stuck, heading, ...describeMachine(evidence));
    }
    case "stopped": {
      if (evidence.interrupted === true) {
        const heading = `interrupted after ${cycles} cycles`;
        return diagnosis(
          "interrupted",
          EXIT_STATUS.interrupted,
          heading,
          ...describeMachine(evidence),
        );
      }
      const heading = `stopped at the cycle limit, after ${cycles} cycles`;
      return diagnosis("cycleLimit", stuck, heading, ...describeMachine(evidence));
    }
    default:
      return diagnosis("assertion", aborted, "the hardware stopped the run", ...failedAssertions);
  }
}
