/** Runs the points of a sweep. */

import pMap from "p-map";
import { ConfigError } from "../../gen/config/problems.js";
import { buildProgram } from "../../gen/firmware/build.js";
import { FirmwareError, type Program } from "../../gen/firmware/index.js";
import { ExpectedError, UsageError } from "../../gen/system/errors.js";
import { packageVersion } from "../../gen/system/locations.js";
import type { Progress } from "../../gen/system/progress.js";
import { withoutSourceLines } from "../../gen/verilog/sources.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { EXIT_STATUS } from "../run/diagnosis.js";
import { runInSession } from "../run/session.js";
import { SimulatedMachine } from "../simulation/session.js";
import { digest, type Point, type Sweep } from "./plan.js";
import { settingsOf } from "./settings.js";
import type { Run, SweepStore } from "./store.js";

/** Of a point's output, so many bytes are kept. */
const OUTPUT_BYTES = 65_536;

export interface SweepOptions {
  readonly jobs: number;
  readonly signal?: AbortSignal;
  readonly progress?: Progress;
  readonly onWarnings?: (text: string) => void;
}

/** What a point's program and hardware are now, or else why that is not known. */
export interface Survey {
  readonly fingerprint?: string;
  /** A tool failed, or the program does not build. */
  readonly fault?: string;
}

interface Prepared {
  readonly program: Program;
  readonly machine: SimulatedMachine;
  readonly fingerprint: string;
}

async function prepare(
  { files, args, simulator }: Sweep,
  { cflags }: Point,
  parameters: MachineParameters,
  { jobs, signal, onWarnings }: SweepOptions,
): Promise<Prepared> {
  const threads = jobs > 1 ? 1 : undefined;
  const machine = await SimulatedMachine.open(parameters, {
    simulator,
    signal,
    threads,
    explainMisses: true,
  });
  const program = await buildProgram({
    files,
    args,
    cflags,
    parameters,
    signal,
    onWarnings,
  });
  const fingerprint = digest(
    ...program.segments.flatMap(({ address, data }) => [String(address), data]),
    ...withoutSourceLines(machine.design.files).files.values(),
  );
  return { program, machine, fingerprint };
}

async function measure(
  { program, machine, fingerprint }: Prepared,
  maxCycles?: number,
): Promise<Run> {
  let output = Buffer.alloc(0);
  const take = (bytes: Buffer): void => {
    if (output.length < OUTPUT_BYTES)
      output = Buffer.concat([output, bytes]).subarray(0, OUTPUT_BYTES);
  };
  const options = { maxCycles, onStdout: take, onStderr: take };
  const { status, diagnostics, stats } = await runInSession(machine, program, options);
  const message =
    diagnostics === "" && status !== 0 ? `the program ended with status ${status}` : diagnostics;
  return {
    fingerprint,
    release: packageVersion(),
    status,
    message,
    output: output.toString(),
    stats,
  };
}

/** Visits each machine and program once, however many points share it. */
async function survey(
  step: string,
  points: readonly Point[],
  { jobs, signal, progress }: SweepOptions,
  visit: (point: Point, parameters: MachineParameters) => Promise<string | undefined>,
): Promise<Map<string, Survey>> {
  const distinct = [...new Map(points.map((point) => [point.id, point])).values()];
  const surveys = new Map<string, Survey>();
  let done = 0;
  const report = (): void => progress?.(step, done, distinct.length);
  const take = async (point: Point): Promise<void> => {
    const { id, parameters } = point;
    try {
      if (signal?.aborted !== true && !(parameters instanceof ConfigError))
        surveys.set(id, { fingerprint: await visit(point, parameters) });
    } catch (error) {
      signal?.throwIfAborted();
      if (!(error instanceof ExpectedError) || error instanceof UsageError) throw error;
      surveys.set(id, { fault: error.message });
    }
    done++;
    report();
  };
  report();
  await pMap(distinct, take, { concurrency: jobs, stopOnError: false }).catch((error: unknown) => {
    throw error instanceof AggregateError ? error.errors[0] : error;
  });
  signal?.throwIfAborted();
  return surveys;
}

/**
 * Runs the points that have not yet run with their present program and hardware. That a program does
 * not build is a result, and is stored. That a tool failed is not.
 */
export function runPoints(
  sweep: Sweep,
  points: readonly Point[],
  store: SweepStore,
  options: SweepOptions,
): Promise<Map<string, Survey>> {
  return survey("Sweeping", points, options, async (point, parameters) => {
    const settings = settingsOf(sweep, point, parameters);
    const prepared = await prepare(sweep, point, parameters, options).catch(
      async (error: unknown) => {
        if (error instanceof FirmwareError && error.problem !== "missing-tool") {
          const status = EXIT_STATUS.couldNotStart;
          await store.keep(point.id, { status, message: error.message, output: "" }, settings);
        }
        throw error;
      },
    );
    const runs = await store.read(point.id);
    const run =
      runs.find(({ fingerprint }) => fingerprint === prepared.fingerprint) ??
      (await measure(prepared, sweep.maxCycles));
    if (run !== runs.at(0)) await store.keep(point.id, run, settings);
    return prepared.fingerprint;
  });
}

/** Finds, without running anything, what the points that have finished would run now. */
export function checkPoints(
  sweep: Sweep,
  points: readonly Point[],
  store: SweepStore,
  options: SweepOptions,
): Promise<Map<string, Survey>> {
  return survey("Checking the points", points, options, async (point, parameters) => {
    const runs = await store.read(point.id);
    if (runs.every(({ fingerprint }) => fingerprint === undefined)) return undefined;
    return (await prepare(sweep, point, parameters, options)).fingerprint;
  });
}
