/** The seam between the tools and a machine, whether it is simulated or on a board. */

import type { Program } from "../../gen/firmware/index.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { diagnose, type Diagnosis } from "./diagnosis.js";
import { Listener } from "./listener.js";
import type { Stats } from "./stats.js";

/** What is known of a run only once the nodes have halted. */
export interface Outcome {
  /** Absent if a hardware assertion cut the run off. */
  readonly stats: Stats | undefined;
  readonly failedAssertions: readonly string[];
}

/** `P` includes `undefined` if the machine may hold a program of its own. */
export interface Session<P extends Program | undefined = Program> {
  readonly parameters: MachineParameters;
  /**
   * Loads a program into cleared memories, starts the nodes, and passes all that the machine says
   * to `listener` until they halt. It rejects if the run cannot start or the machine is lost.
   */
  run(program: P, listener: Listener, maxCycles: number | undefined): Promise<Outcome>;
}

export interface SessionOptions {
  readonly maxCycles?: number;
  /** These take the program's output a line at a time. Without them it is kept in the result. */
  readonly onStdout?: (bytes: Buffer) => void;
  readonly onStderr?: (bytes: Buffer) => void;
}

export interface RunResult extends Diagnosis {
  readonly stdout: Buffer;
  readonly stderr: Buffer;
  /** Absent if a hardware assertion cut the run off. */
  readonly stats: Stats | undefined;
}

/** Runs a program, and explains how it ended. However it ends, that is a result. */
export async function runInSession<P extends Program | undefined>(
  session: Session<P>,
  program: P,
  { maxCycles, onStdout, onStderr }: SessionOptions,
): Promise<RunResult> {
  const listener = new Listener({ stdout: onStdout, stderr: onStderr });
  const { stats, failedAssertions } = await session
    .run(program, listener, maxCycles)
    .finally(() => listener.flush());
  const { frames, reports } = listener;
  return {
    ...diagnose({ program, frames, reports, failedAssertions, cycles: stats?.cycles }),
    ...listener.kept(),
    stats,
  };
}
