/** Runs a program on a machine's Verilog. */

import { withoutIgnoredKeys } from "../../gen/config/keys.js";
import { MODULE_PREFIX } from "../../gen/system/layout.js";
import { buildKernel, buildProgram, type Program, writeImages } from "../../gen/firmware/index.js";
import { emitVerilog } from "../../gen/verilog/index.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { elaborate } from "../../hdl/lang/index.js";
import { simulate } from "../../tb/sim/simulate.js";
import type { BuildOptions, SimulatedDesign, Waves } from "../../tb/sim/types.js";
import { Harness } from "../simulation/harness.js";
import { TraceFile } from "../simulation/trace.js";
import { diagnose, type Diagnosis } from "./diagnosis.js";
import { Listener } from "./listener.js";
import { MAX_CYCLES_PLUSARG } from "./protocol.js";
import { collectStats, type Stats } from "./stats.js";

/** What a run needs, whether on a simulator or on a board. */
export interface ProgramOptions extends Omit<BuildOptions, "simulator"> {
  /** C and assembly to compile with the runtime, or one ELF executable. */
  readonly files: readonly string[];
  readonly parameters: MachineParameters;
  /** Runs each file as a user program of its own, under the multiuser kernel. */
  readonly kernel?: boolean;
  readonly cflags?: readonly string[];
  readonly maxCycles?: number;
  /** These take the program's output a line at a time. Without them it is kept in the result. */
  readonly onStdout?: (bytes: Buffer) => void;
  readonly onStderr?: (bytes: Buffer) => void;
}

export interface RunProgramOptions extends ProgramOptions, BuildOptions {
  readonly waves?: Waves;
  /** A file for the trace of retired instructions. */
  readonly trace?: string;
}

export interface RunResult extends Diagnosis {
  readonly stdout: Buffer;
  readonly stderr: Buffer;
  /** Absent if a hardware assertion cut the run off. */
  readonly stats: Stats | undefined;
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

export function buildFor(options: ProgramOptions): Promise<Program> {
  const { files, parameters, cflags, cacheDir, signal, progress } = options;
  const onProgress = (done: number, total: number): void =>
    progress?.("Compiling the runtime", done, total);
  const build = options.kernel === true ? buildKernel : buildProgram;
  return build({ files, parameters, cflags, cacheDir, signal, onProgress });
}

/** Rejects if the run cannot start. However a program ends, that is a result. */
export async function runProgram(options: RunProgramOptions): Promise<RunResult> {
  return runBuiltProgram(await buildFor(options), machineDesign(options.parameters), options);
}

export async function runBuiltProgram(
  program: Program,
  design: SimulatedDesign,
  options: Omit<RunProgramOptions, "files">,
): Promise<RunResult> {
  const { parameters, cacheDir, signal, progress, simulator, waves } = options;
  const trace = options.trace === undefined ? undefined : new TraceFile(options.trace, program);
  const listener = new Listener({
    stdout: options.onStdout,
    stderr: options.onStderr,
    trace: (report) => trace?.push(report),
  });
  const { failedAssertions } = await simulate(design, {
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
      [MAX_CYCLES_PLUSARG]: options.maxCycles ?? 0,
    },
    prepare: async (directory) => {
      await writeImages(program, parameters, directory);
    },
    onLine: (line) => listener.take(line),
  }).finally(() => {
    listener.flush();
    trace?.close();
  });

  const { frames, reports } = listener;
  const stats = collectStats(reports, parameters.nodes);
  return {
    ...diagnose({ program, frames, reports, failedAssertions, cycles: stats?.cycles }),
    ...listener.kept(),
    stats,
  };
}
