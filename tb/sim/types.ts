/** What the simulator drivers take and give. */

import type { Files } from "../../gen/system/files.js";
import type { Progress } from "../../gen/system/progress.js";
import type { ModuleSummary } from "../../gen/verilog/printed.js";

export const SIMULATORS = ["verilator", "icarus"] as const;
export type Simulator = (typeof SIMULATORS)[number];

export const WAVE_FORMATS = ["fst", "vcd"] as const;
export type WaveFormat = (typeof WAVE_FORMATS)[number];

/** A design that tests itself: its top module has only the inputs `clk` and `reset`. */
export interface SimulatedDesign {
  /** Verilog (`*.v`), and any data files that it reads. Only the Verilog decides the model. */
  readonly files: Files;
  readonly top: string;
  /** @internal Lets the copies of a module share their code. */
  readonly hierarchy?: readonly ModuleSummary[];
  /** @internal A faster way for Verilator to run the same Verilog. */
  readonly partitioning?: Partitioning;
  /** @internal The top has a third input, `interrupted`, at which it ends the run by itself. */
  readonly interruptible?: boolean;
  /** @internal Programs to drive the top in place of the usual ones, by their file names. */
  readonly mains?: Readonly<Record<string, string>>;
  /** @internal Verilator's model is to be a shared library that Node can load, and not a program. */
  readonly asAddon?: boolean;
}

export interface Partitioning {
  /** For each model, its wrapper and the stubs that take the place of the design's own files. */
  readonly models: readonly Readonly<Record<string, string>>[];
  readonly wiring: string;
}

export interface BuildOptions {
  /** Verilator by default. */
  readonly simulator?: Simulator;
  readonly cacheDir?: string;
  readonly progress?: Progress;
  readonly signal?: AbortSignal;
}

export interface Waves {
  /** Its extension, `.fst` or `.vcd`, chooses the format. */
  readonly file: string;
  /** The first and last cycles to record. Cycle 0 is the first after reset. */
  readonly from?: number;
  readonly to?: number;
}

export interface RunOptions {
  /** `name: true` becomes `+name`, and `name: 5` becomes `+name=5`. */
  readonly plusargs?: Readonly<Record<string, string | number | bigint | boolean>>;
  /** Puts further data files into the folder that the simulation will run in. */
  readonly prepare?: (directory: string) => Promise<void>;
  readonly waves?: Waves;
  /** Stop a design that has not finished after this many cycles. */
  readonly maxCycles?: number;
  /** Takes each line as it is printed. Without it, the lines are kept in the result. */
  readonly onLine?: (line: string) => void;
  /** @internal Raises the input `interrupted`. While the model is being built, it acts as `signal`. */
  readonly interrupt?: AbortSignal;
  /** @internal Runs the compiled model in another way than to its own end. */
  readonly execute?: (launch: Launch) => Promise<SimulationResult>;
  readonly signal?: AbortSignal;
}

export interface SimulationResult {
  /** Whether the design ended the run itself, before `maxCycles`. */
  readonly finished: boolean;
  readonly lines: readonly string[];
  /** The lines of the assertions that failed. */
  readonly failedAssertions: readonly string[];
}

/** How to start a compiled model. */
export interface Executable {
  readonly command: string;
  readonly args: readonly string[];
  /** Matches what the simulator prints of its own accord. */
  readonly chatter?: RegExp;
  /** Makes the instance path in a failed assertion that of the design. */
  readonly tidy?: (line: string) => string;
  /** It cannot ignore Ctrl-C, so it must not share the terminal's process group. */
  readonly detached?: boolean;
}

/** A compiled model that is ready to run, in a folder with its data files. */
export interface Launch extends Pick<RunOptions, "onLine" | "signal"> {
  readonly interrupt?: AbortSignal;
  readonly executable: Executable;
  readonly plusargs: readonly string[];
  readonly cwd: string;
  /** Puts source lines back into what it prints. */
  readonly restore: (printed: string) => string;
}

/** Compiles Verilog files, or finds them compiled in the cache. */
export type Driver = (
  design: SimulatedDesign,
  waves: WaveFormat | undefined,
  options: BuildOptions,
) => Promise<Executable>;
