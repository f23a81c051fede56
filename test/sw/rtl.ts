/** Runs programs on the machine's Verilog. */

import { loadConfig } from "../../gen/config/load.js";
import { packageFile } from "../../gen/system/locations.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { runProgram } from "../../host/run/run-program.js";
import { programFile } from "./qemu.js";

export const example = (name: string) => packageFile("sw", "examples", name);

export const machine = (...set: string[]) => loadConfig({ set });

export const DEFAULT = await machine();
/** Two nodes of one context. */
export const SMALL = await loadConfig({ file: packageFile("configs", "small.yaml") });
/** The quickest to simulate, for programs that need no second node. */
export const ONE_NODE = await machine("nodes=1", "memory.privateKiB=2048", "memory.sharedKiB=8");
/** The least memory that the examples need, with the most contexts and the fewest windows. */
export const TINY = await machine(
  ...["nodes=2", "cpu.contexts=8", "cpu.windows=3", "memory.privateKiB=48", "memory.sharedKiB=8"],
);

interface Settings {
  readonly cflags?: string[];
  /** Initialisers for `aw_options`. */
  readonly options?: string;
  readonly maxCycles?: number;
}

export async function runOnRtl(file: string, parameters: MachineParameters, given: Settings = {}) {
  const { cflags = [], options, maxCycles = 5_000_000 } = given;
  const result = await runProgram({
    parameters,
    maxCycles,
    files: options === undefined ? [file] : [file, programFile("options.c")],
    cflags: options === undefined ? cflags : [...cflags, `-DOPTIONS=${options}`],
  });
  const { status, diagnostics, stats } = result;
  const stderr = result.stderr.toString() + diagnostics;
  return { stdout: result.stdout.toString(), stderr, status, stats };
}
