/** Builds a program, and runs it on a machine's Verilog. */

import { buildKernel, buildProgram, type Program } from "../../gen/firmware/index.js";
import { eitherSignal } from "../../gen/system/signals.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import type { BuildOptions } from "../../tb/sim/types.js";
import { SimulatedMachine, type SimulationOptions } from "../simulation/session.js";
import { runInSession, type RunResult, type SessionOptions } from "./session.js";

/** What a run needs, whether on a simulator or on a board. */
export interface ProgramOptions extends Omit<BuildOptions, "simulator">, SessionOptions {
  /** C and assembly to compile with the runtime, or one ELF executable. */
  readonly files: readonly string[];
  readonly parameters: MachineParameters;
  /** Runs each file as a user program of its own, under the multiuser kernel. */
  readonly kernel?: boolean;
  readonly cflags?: readonly string[];
  /** What `main` gets after the program's name. */
  readonly args?: readonly string[];
}

export interface RunProgramOptions extends ProgramOptions, SimulationOptions {}

export function buildFor(options: ProgramOptions): Promise<Program> {
  const { files, parameters, cflags, args, cacheDir, progress } = options;
  const signal = eitherSignal(options.signal, options.interrupt);
  const onProgress = (done: number, total: number): void =>
    progress?.("Compiling the runtime", done, total);
  const build = options.kernel === true ? buildKernel : buildProgram;
  return build({ files, parameters, cflags, args, cacheDir, signal, onProgress });
}

/** Rejects if the run cannot start. However a program ends, that is a result. */
export async function runProgram(options: RunProgramOptions): Promise<RunResult> {
  const program = await buildFor(options);
  return runInSession(await SimulatedMachine.open(options.parameters, options), program, options);
}
