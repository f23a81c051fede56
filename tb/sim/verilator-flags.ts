/** The flags that Verilator and the C++ compiler are given. */

import type { WaveFormat } from "./types.js";

export const TRACE_FLAGS: Record<WaveFormat, string> = { fst: "--trace-fst", vcd: "--trace" };

/** The class that verilator_main.cpp drives. */
export const MODEL_CLASS = "Vtop";

const COMMON_FLAGS = [
  ["--cc", "--no-timing", "-O3"],
  // State without a reset starts at zero here. Icarus starts it at X, and so finds who relies on it.
  ["--x-assign", "0", "--x-initial", "0"],
  ["-Wno-fatal", "-Wno-lint", "-Wno-style"],
  ["--output-split", "20000"],
].flat();

/** For a design in one model, the emitted Makefile's too. */
export const VERILATOR_FLAGS = [
  COMMON_FLAGS,
  // Each copy of a module would get its own lookup tables, and so its own code.
  ["-fno-table"],
  // The C++ compiler's time grows faster than the size of a function.
  ["--output-split-cfuncs", "2000"],
].flat();

export const PARTITION_FLAGS = [
  COMMON_FLAGS,
  // The data-flow optimiser takes common terms out of their conditions, and so computes them always.
  ["-fno-dfg"],
  // A process that is split into one for each signal tests its conditions again in each.
  ["-fno-split", "-fno-reorder"],
  // A wire with one reader is computed where it is read, under its conditions, however large it is.
  ["--gate-stmts", "100000"],
].flat();

/** Several models may be loaded at once, so each keeps its symbols to itself. */
const ADDON_FLAGS = ["-fPIC", "-fvisibility=hidden", "-DVL_USER_FATAL"];

export interface CompilerSettings {
  readonly flags: readonly string[];
  /** The optimisation of code that runs every cycle. */
  readonly level: string;
  readonly writesFst: boolean;
  /** Lays out the models' code on the guess that few conditions hold in any one cycle. */
  readonly expectsIdleness?: boolean;
}

export function compilerSettings(waves: WaveFormat | undefined, asAddon = false): CompilerSettings {
  const macros = {
    VERILATOR: true,
    VL_TIME_CONTEXT: true,
    VL_USER_FINISH: true,
    VM_COVERAGE: false,
    VM_SC: false,
    VM_TIMING: false,
    VM_TRACE: waves !== undefined,
    VM_TRACE_FST: waves === "fst",
    VM_TRACE_VCD: waves === "vcd",
  };
  const defines = Object.entries(macros).map(([name, value]) => `-D${name}=${Number(value)}`);
  return {
    flags: ["-std=gnu++17", "-w", "-pipe", ...defines, ...(asAddon ? ADDON_FLAGS : [])],
    // -O2 takes three times as long to compile, for a model that is 5% faster.
    level: "-O1",
    writesFst: waves === "fst",
  };
}
