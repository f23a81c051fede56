/** Runs the points of a sweep. */

import pMap from "p-map";
import { ConfigError } from "../../gen/config/problems.js";
import { buildProgram } from "../../gen/firmware/build.js";
import type { Program } from "../../gen/firmware/index.js";
import { ExpectedError } from "../../gen/system/errors.js";
import { packageVersion } from "../../gen/system/locations.js";
import type { Progress } from "../../gen/system/progress.js";
import { withoutSourceLines } from "../../gen/verilog/index.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { EXIT_STATUS } from "../run/diagnosis.js";
import { runInSession } from "../run/session.js";
import { SimulatedMachine } from "../simulation/session.js";
import { digest, type Point, type Sweep } from "./plan.js";
import type { PointRecord, SweepStore } from "./store.js";

/** Of a point's output, so many bytes are kept. */
const OUTPUT_BYTES = 65_536;

export interface SweepOptions {
  readonly jobs: number;
  readonly signal?: AbortSignal;
  readonly progress?: Progress;
}

interface Prepared {
  readonly program: Program;
  readonly machine: SimulatedMachine;
  readonly fingerprint: string;
}

async function prepare(
  { files, simulator }: Sweep,
  { cflags }: Point,
  parameters: MachineParameters,
  signal?: AbortSignal,
): Promise<Prepared> {
  const machine = new SimulatedMachine(parameters, { simulator, signal });
  const program = await buildProgram({
    files,
    cflags,
    parameters,
    signal,
    onWarnings: () => undefined,
  });
  const fingerprint = digest(
    ...program.segments.flatMap(({ address, data }) => [String(address), data]),
    ...withoutSourceLines(machine.design.files).files.values(),
  );
  return { program, machine, fingerprint };
}

async function measure(
  sweep: Sweep,
  point: Point,
  parameters: MachineParameters,
  earlier: PointRecord | undefined,
  signal?: AbortSignal,
): Promise<PointRecord> {
  const { program, machine, fingerprint } = await prepare(sweep, point, parameters, signal);
  if (earlier?.fingerprint === fingerprint) return earlier;

  let output = Buffer.alloc(0);
  const take = (bytes: Buffer): void => {
    if (output.length < OUTPUT_BYTES)
      output = Buffer.concat([output, bytes]).subarray(0, OUTPUT_BYTES);
  };
  const options = { maxCycles: sweep.maxCycles, onStdout: take, onStderr: take };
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

/** A point is run again only if its program or its hardware has changed, or if it never started. */
export async function runPoints(
  sweep: Sweep,
  points: readonly Point[],
  store: SweepStore,
  { jobs, signal, progress }: SweepOptions,
): Promise<void> {
  const distinct = [...new Map(points.map((point) => [point.id, point])).values()];
  let done = 0;
  const run = async (point: Point): Promise<void> => {
    const { id, parameters } = point;
    if (signal?.aborted === true || parameters instanceof ConfigError) return;
    const earlier = await store.read(id);
    const finished = earlier?.fingerprint === undefined ? earlier?.displaced : earlier;
    const record = await measure(sweep, point, parameters, finished, signal).catch(
      (error: unknown): PointRecord => {
        signal?.throwIfAborted();
        if (!(error instanceof ExpectedError)) throw error;
        const status = EXIT_STATUS.couldNotStart;
        return { status, message: error.message, output: "", displaced: finished };
      },
    );
    if (record !== earlier) await store.keep(id, record);
  };
  const report = (): void => progress?.("Sweeping", done, distinct.length);
  report();
  await pMap(
    distinct,
    (point) =>
      run(point).then(() => {
        done++;
        report();
      }),
    { concurrency: jobs, stopOnError: false },
  ).catch((error: unknown) => {
    throw error instanceof AggregateError ? error.errors[0] : error;
  });
  signal?.throwIfAborted();
}

/**
 * The ids of the points that last ran with another program or other hardware. Every release changes
 * the runtime or the Verilog, so the points that another release ran are `inherited`, and still count.
 */
export async function findOutdated(
  sweep: Sweep,
  points: readonly Point[],
  store: SweepStore,
  { jobs, signal, progress }: SweepOptions,
): Promise<Record<"outdated" | "inherited", Set<string>>> {
  const outdated = new Set<string>();
  const inherited = new Set<string>();
  let done = 0;
  const check = async (point: Point): Promise<void> => {
    const { id, parameters } = point;
    const { fingerprint: stored, release } = (await store.read(id)) ?? {};
    if (stored !== undefined && !(parameters instanceof ConfigError)) {
      const { fingerprint } = await prepare(sweep, point, parameters, signal);
      if (fingerprint !== stored) (release === packageVersion() ? outdated : inherited).add(id);
    }
    progress?.("Checking the points", ++done, points.length);
  };
  await pMap(points, check, { concurrency: jobs });
  return { outdated, inherited };
}
