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

export interface RunLimits {
  readonly maxCycles?: number;
  /**
   * Halts the nodes, so that the result has the counters so far and says where each node is. Before
   * the machine has started, it makes the run reject.
   */
  readonly interrupt?: AbortSignal;
}

/** `P` includes `undefined` if the machine may hold a program of its own. */
export interface Session<P extends Program | undefined = Program> {
  readonly parameters: MachineParameters;
  /**
   * Loads a program into cleared memories, starts the nodes, and passes all that the machine says
   * to `listener` until they halt. It rejects if the run cannot start or the machine is lost.
   */
  run(program: P, listener: Listener, limits: RunLimits): Promise<Outcome>;
}

export interface SessionOptions extends RunLimits {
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
  { maxCycles, interrupt, onStdout, onStderr }: SessionOptions,
): Promise<RunResult> {
  const listener = new Listener({ stdout: onStdout, stderr: onStderr });
  const { stats, failedAssertions } = await session
    .run(program, listener, { maxCycles, interrupt })
    .finally(() => listener.flush());
  const { frames, reports } = listener;
  const interrupted = interrupt?.aborted;
  return {
    ...diagnose({ program, frames, reports, failedAssertions, cycles: stats?.cycles, interrupted }),
    ...listener.kept(),
    stats,
  };
}
