/** Live benches: async TypeScript that drives and reads a module while it is simulated. */

import { UsageError } from "../../gen/system/errors.js";
import type { Module, ModuleClass, ResetStyle } from "../../hdl/lang/index.js";
import { NamedBench } from "../lang/bench.js";
import type { PreparedBench } from "../lang/run.js";
import { type LiveDefinition, prepareLive } from "./run.js";
import type { LiveThread } from "./thread.js";

export interface LiveBenchOptions {
  /** The most cycles that the whole bench may take; 1,000,000 by default. */
  readonly timeout?: number;
  /** The most seconds that the bench's code or the simulator may keep the other waiting; 30 by default. */
  readonly hangSeconds?: number;
  /** How the module's `reset` port acts; "sync" by default. */
  readonly resetStyle?: ResetStyle;
  /** The text of a `$readmemh` file, for each name with which memories called `preload`. */
  readonly preload?: Readonly<Record<string, string>>;
}

export class LiveBench extends NamedBench {
  /** @internal */
  constructor(
    name: string,
    private readonly definition: LiveDefinition,
  ) {
    super(name);
  }

  /** @internal */
  prepare(seed: number): PreparedBench {
    return prepareLive(this, this.definition, seed);
  }
}

/**
 * A bench that runs beside the simulator, and so can act on what it reads. `params` are the
 * module's, or `undefined`. It passes if `body` ends with something read and nothing failed.
 */
export function liveBench<P, M extends Module<unknown>>(
  name: string,
  Class: ModuleClass<P, M>,
  params: NoInfer<P>,
  body: (t: LiveThread, dut: M) => Promise<unknown>,
  options: LiveBenchOptions = {},
): LiveBench {
  if (typeof body !== "function") {
    throw new UsageError(
      'write liveBench("name", Class, params, async (t, dut) => …), with undefined for no params',
    );
  }
  const { timeout = 1_000_000, hangSeconds = 30, resetStyle, preload = {}, ...unknown } = options;
  for (const key of Object.keys(unknown)) {
    const known = "timeout, hangSeconds, resetStyle and preload";
    throw new UsageError(`liveBench has no option "${key}". It has ${known}`);
  }
  if (!((Number.isInteger(timeout) || timeout === Infinity) && timeout > 0)) {
    throw new UsageError(`the timeout is ${timeout}: use a whole number of cycles, or Infinity`);
  }
  if (!(typeof hangSeconds === "number" && hangSeconds > 0)) {
    throw new UsageError(`hangSeconds is ${hangSeconds}: use a number above 0, or Infinity`);
  }
  return new LiveBench(name, {
    Class: Class as ModuleClass<unknown>,
    params,
    body: (t, dut) => body(t, dut as M),
    limits: { timeout, hangSeconds },
    resetStyle,
    preload,
  });
}
