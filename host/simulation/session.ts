/** A machine under Verilator or Icarus. */

import { availableParallelism } from "node:os";
import { type Program, writeImages } from "../../gen/firmware/index.js";
import { ToolError } from "../../gen/system/errors.js";
import { ASSERTION_MARK } from "../../gen/verilog/text.js";
import { MISSES_PLUSARG } from "../../hdl/defs/host.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { simulate } from "../../tb/sim/simulate.js";
import type { BuildOptions, SimulatedDesign, Waves } from "../../tb/sim/types.js";
import type { Listener } from "../run/listener.js";
import { MissAnalysis } from "../run/misses.js";
import {
  BYTE_MARK,
  MAX_CYCLES_PLUSARG,
  parseReport,
  PROGRESS_PLUSARG,
  type Report,
} from "../run/protocol.js";
import type { Outcome, RunLimits, Session } from "../run/session.js";
import { collectStats } from "../run/stats.js";
import { cachedDesign } from "./design-cache.js";

/** With fewer, a thread would spend much of each cycle waiting for the others. */
const NODES_FOR_A_THREAD = 4;
/** Powers of two that take each simulator well under a second. */
const NODE_CYCLES_BETWEEN_REPORTS = { verilator: 2 ** 17, icarus: 2 ** 10 };

export interface SimulationOptions extends BuildOptions {
  readonly waves?: Waves;
  /** A file for the trace of retired instructions. */
  readonly trace?: string;
  /**
   * How many Verilator may use. By default it takes one for every four nodes, up to the number of
   * cores, for as long as that is faster than one. The results are the same with any number.
   */
  readonly threads?: number;
  /** Adds `misses` to the statistics. It changes no cycle, but the simulation takes longer. */
  readonly explainMisses?: boolean;
  /** Is told the number of cycles so far, a few times a second. */
  readonly onCycles?: (cycles: number) => void;
}

/** Reports that are passed on as they come, rather than kept. */
type Streams = Readonly<Partial<Record<string, (report: Report) => void>>>;

/** Passes on a line that the simulator printed. */
export function sortLine(line: string, listener: Listener, streams: Streams = {}): void {
  if (line.startsWith(BYTE_MARK)) {
    listener.takeByte(Number(`0x${line.slice(BYTE_MARK.length)}`));
    return;
  }
  const report = parseReport(line);
  if (report && Object.hasOwn(streams, report.kind)) streams[report.kind]?.(report);
  else if (report) listener.reports.push(report);
  // A `print` that someone has added to the RTL, or a warning from the simulator.
  else if (!line.startsWith(ASSERTION_MARK)) listener.takeRemark(line);
}

export class SimulatedMachine implements Session {
  constructor(
    readonly parameters: MachineParameters,
    readonly design: SimulatedDesign,
    private readonly options: SimulationOptions,
  ) {}

  static async open(
    parameters: MachineParameters,
    options: SimulationOptions,
  ): Promise<SimulatedMachine> {
    return new SimulatedMachine(parameters, await cachedDesign(parameters, options), options);
  }

  private plusargs(maxCycles: number): Record<string, string | number | boolean> {
    const { simulator = "verilator", threads, trace, explainMisses = false } = this.options;
    const { nodes } = this.parameters;
    const between = NODE_CYCLES_BETWEEN_REPORTS[simulator] >> Math.floor(Math.log2(nodes));
    return {
      private: "private.hex",
      shared: "shared-",
      reports: 1,
      trace: Number(trace !== undefined),
      [MISSES_PLUSARG]: Number(explainMisses),
      [MAX_CYCLES_PLUSARG]: maxCycles,
      [PROGRESS_PLUSARG]: between - 1,
      sim_threads:
        threads ?? Math.min(availableParallelism(), Math.ceil(nodes / NODES_FOR_A_THREAD)),
      sim_adapt: threads === undefined,
    };
  }

  async run(program: Program, listener: Listener, limits: RunLimits): Promise<Outcome> {
    const { cacheDir, signal, progress, simulator, waves, onCycles } = this.options;
    const trace =
      this.options.trace === undefined
        ? undefined
        : new (await import("./trace.js")).TraceFile(this.options.trace, program);
    const misses =
      this.options.explainMisses === true ? new MissAnalysis(this.parameters) : undefined;
    const streams: Streams = {
      ...misses?.streams,
      trace: (report) => trace?.push(report),
      progress: ({ fields }) => onCycles?.(Number(fields.cycle)),
    };
    const { failedAssertions } = await simulate(this.design, {
      simulator,
      cacheDir,
      signal,
      interrupt: limits.interrupt,
      progress,
      waves,
      plusargs: this.plusargs(limits.maxCycles ?? 0),
      prepare: async (directory) => {
        await writeImages(program, this.parameters, directory);
      },
      onLine: (line) => {
        trace?.start();
        sortLine(line, listener, streams);
      },
    }).finally(() => trace?.close());
    if (!listener.ended && failedAssertions.length === 0)
      throw new ToolError("the simulator ended before the machine did, and gave no reason");
    const stats = collectStats(listener.reports, this.parameters.nodes);
    return {
      stats: stats && misses ? { ...stats, misses: misses.result() } : stats,
      failedAssertions,
    };
  }
}
