/** A machine under Verilator or Icarus. */

import { withoutIgnoredKeys } from "../../gen/config/keys.js";
import { type Program, writeImages } from "../../gen/firmware/index.js";
import { ToolError } from "../../gen/system/errors.js";
import { MODULE_PREFIX } from "../../gen/system/layout.js";
import { ASSERTION_MARK, emitVerilog } from "../../gen/verilog/index.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { elaborate } from "../../hdl/lang/index.js";
import { simulate } from "../../tb/sim/simulate.js";
import type { BuildOptions, SimulatedDesign, Waves } from "../../tb/sim/types.js";
import type { Listener } from "../run/listener.js";
import { BYTE_MARK, MAX_CYCLES_PLUSARG, parseReport } from "../run/protocol.js";
import type { Outcome, Session } from "../run/session.js";
import { collectStats } from "../run/stats.js";
import { Harness } from "./harness.js";
import { TraceFile } from "./trace.js";

export interface SimulationOptions extends BuildOptions {
  readonly waves?: Waves;
  /** A file for the trace of retired instructions. */
  readonly trace?: string;
}

/** Saves a caller that runs many programs on one machine from elaborating it each time. */
let latest: { readonly key: string; readonly design: SimulatedDesign } | undefined;

/** The machine in its harness. */
export function machineDesign(parameters: MachineParameters): SimulatedDesign {
  const effective = withoutIgnoredKeys(parameters);
  const key = JSON.stringify(effective);
  if (latest?.key !== key) {
    latest = { key, design: emitVerilog(elaborate(Harness, effective), { prefix: MODULE_PREFIX }) };
  }
  return latest.design;
}

/** Passes on a line that the simulator printed. */
export function sortLine(line: string, listener: Listener, trace?: TraceFile): void {
  if (line.startsWith(BYTE_MARK)) {
    listener.takeByte(Number(`0x${line.slice(BYTE_MARK.length)}`));
    return;
  }
  const report = parseReport(line);
  if (report?.kind === "trace") trace?.push(report);
  else if (report) listener.reports.push(report);
  // A `print` that someone has added to the RTL, or a warning from the simulator.
  else if (!line.startsWith(ASSERTION_MARK)) listener.takeRemark(line);
}

export class SimulatedMachine implements Session {
  readonly design: SimulatedDesign;

  constructor(
    readonly parameters: MachineParameters,
    private readonly options: SimulationOptions,
  ) {
    this.design = machineDesign(parameters);
  }

  async run(program: Program, listener: Listener, maxCycles = 0): Promise<Outcome> {
    const { cacheDir, signal, progress, simulator, waves, trace: traceName } = this.options;
    const trace = traceName === undefined ? undefined : new TraceFile(traceName, program);
    const { failedAssertions } = await simulate(this.design, {
      simulator,
      cacheDir,
      signal,
      progress,
      waves,
      plusargs: {
        private: "private.hex",
        shared: "shared-",
        reports: 1,
        trace: Number(trace !== undefined),
        [MAX_CYCLES_PLUSARG]: maxCycles,
      },
      prepare: async (directory) => {
        await writeImages(program, this.parameters, directory);
      },
      onLine: (line) => sortLine(line, listener, trace),
    }).finally(() => trace?.close());
    if (!listener.ended && failedAssertions.length === 0)
      throw new ToolError("the simulator ended before the machine did, and gave no reason");
    return { stats: collectStats(listener.reports, this.parameters.nodes), failedAssertions };
  }
}
