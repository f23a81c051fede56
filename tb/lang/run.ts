/** Runs a bench on a simulator. */

import { tmpdir } from "node:os";
import path from "node:path";
import fs from "fs-extra";
import { ExpectedError, UsageError } from "../../gen/system/errors.js";
import { withScratchDirectory } from "../../gen/system/files.js";
import type { LiveBench } from "../live/bench.js";
import { notingCoverage } from "../../hdl/lang/coverage.js";
import type { Coverage } from "../coverage/coverage.js";
import { simulate } from "../sim/simulate.js";
import type { BuildOptions, RunOptions, SimulationResult } from "../sim/types.js";
import { Bench, DEFAULT_SEED, NamedBench } from "./bench.js";
import { emitBench, type EmittedBench } from "./emit.js";
import { FAIL_PREFIX, PASS_PREFIX, Verdict } from "./verdict.js";

export interface BenchOptions extends BuildOptions {
  /** A whole number that chooses the random stimulus; 1 by default. */
  readonly seed?: number;
  /**
   * Where to record a waveform. By default a bench that fails is run again to record one in a
   * temporary folder, which `false` prevents.
   */
  readonly waves?: string | false;
  /** For the hardware's `plusarg` values. `{ cover: true }` prints the cover points reached. */
  readonly plusargs?: RunOptions["plusargs"];
  /** Makes a failure of each warning about a stream. */
  readonly strict?: boolean;
  /** Gets each warning, about the design or a stream. By default it goes to `console.warn`. */
  readonly onWarning?: (text: string) => void;
}

export interface BenchResult {
  /** The cycles that the script took. */
  readonly cycles: number;
  /** What the bench and its hardware printed. */
  readonly lines: readonly string[];
}

export interface BenchOutcome extends SimulationResult {
  /** What a live bench's code threw. */
  readonly cause?: unknown;
  /** It hung or crashed, and would again. */
  readonly unrepeatable?: boolean;
}

/** `scratch` is a folder that lasts from a run to its repetition. */
type Runner = (options: BuildOptions & RunOptions, scratch: string) => Promise<BenchOutcome>;

export interface PreparedBench {
  readonly design: EmittedBench;
  /** Its lines end with the verdict. */
  readonly run: Runner;
  /** Does the same again, for a waveform. */
  readonly rerun: Runner;
}

/** A bench failed. The message has the line, the cycle, the values, the seed and the waveform. */
export class BenchFailure extends ExpectedError {}

/** The last cycles before a failure are those worth keeping. */
const RECORDED_CYCLES = 10_000;
const SHOWN_LINES = 40;

function passLine({ lines, failedAssertions }: SimulationResult): string | undefined {
  if (failedAssertions.length > 0 || lines.some((line) => line.startsWith(FAIL_PREFIX)))
    return undefined;
  return lines.findLast((line) => line.startsWith(PASS_PREFIX));
}

/** Hands each warning that was printed to `onWarning`, or makes a failure of it. */
function withoutWarnings(
  result: SimulationResult,
  name: string,
  strict: boolean,
  onWarning: (text: string) => void,
): SimulationResult {
  const mark = Verdict.warningMark(name);
  const warnings = result.lines.filter((line) => line.startsWith(mark));
  const lines = result.lines.filter((line) => !line.startsWith(mark));
  if (!strict || warnings.length === 0) {
    for (const warning of warnings) onWarning(warning);
    return { ...result, lines };
  }
  const failures = warnings.map((line) => `${FAIL_PREFIX}${name}: ${line.slice(mark.length)}`);
  return {
    ...result,
    lines: [...lines.filter((line) => !line.startsWith(PASS_PREFIX)), ...failures],
  };
}

function describeFailure(name: string, seed: number, result: SimulationResult): string[] {
  const lines = result.lines.slice(-SHOWN_LINES);
  if (lines.some((line) => line.startsWith(FAIL_PREFIX))) return lines;
  const cause =
    result.failedAssertions.length > 0 ? "an assertion failed" : "the hardware finished early";
  return [...lines, `${FAIL_PREFIX}${name}: ${cause} (seed ${seed})`];
}

/** Resolves if the bench passes, and rejects with a {@link BenchFailure} if it fails. */
export async function runBench(
  bench: Bench | LiveBench,
  options: BenchOptions = {},
): Promise<BenchResult> {
  return prepareBench(bench, options.seed)(options);
}

/** The two halves of `runBench`: this builds the bench's design, and its result runs the simulator. */
export function prepareBench(
  bench: Bench | LiveBench,
  seed = DEFAULT_SEED,
  coverage?: Coverage,
): (options: Omit<BenchOptions, "seed">) => Promise<BenchResult> {
  if (!Number.isSafeInteger(seed)) throw new UsageError(`the seed ${seed} is not a whole number`);
  if (!(bench instanceof NamedBench)) {
    throw new UsageError('a bench comes from bench("name", (t) => …), or from liveBench');
  }
  const plain = notingCoverage(coverage !== undefined, () =>
    bench instanceof Bench ? prepareRecorded(bench, seed) : bench.prepare(seed),
  );
  const prepared = coverage === undefined ? plain : measuring(plain, coverage);
  return (options) =>
    withScratchDirectory((scratch) => simulateBench(prepared, seed, options, scratch));
}

function measuring(prepared: PreparedBench, coverage: Coverage): PreparedBench {
  const run: Runner = async (options, scratch) => {
    const outcome = await prepared.run(options, scratch);
    return { ...outcome, lines: coverage.take(prepared.design.probes, outcome.lines) };
  };
  return { ...prepared, run };
}

function prepareRecorded(bench: Bench, seed: number): PreparedBench {
  const design = emitBench(bench, seed);
  const run: Runner = (options) => simulate(design, options);
  return { design, run, rerun: run };
}

async function simulateBench(
  { design, run, rerun }: PreparedBench,
  seed: number,
  { waves, strict = false, onWarning = console.warn, ...build }: BenchOptions,
  scratch: string,
): Promise<BenchResult> {
  const recordingTo = (file?: string, from?: number): BuildOptions & RunOptions => ({
    ...build,
    plusargs: { ...build.plusargs, ...design.plusargs },
    waves: file === undefined ? file : { file, from },
  });

  let recording = waves === false ? undefined : waves;
  for (const warning of design.warnings) onWarning(warning);
  const outcome = await run(recordingTo(recording), scratch);
  const result = withoutWarnings(outcome, design.name, strict, onWarning);
  const pass = passLine(result);
  if (pass !== undefined) {
    const cycles = Number(/\((\d+) cycles/.exec(pass)?.[1]);
    return { cycles, lines: result.lines.filter((line) => line !== pass) };
  }

  const report = describeFailure(design.name, seed, result);
  if (waves === undefined && outcome.unrepeatable !== true) {
    const cycle = Number(/(?:\(|FAILED in )cycle (\d+)/.exec(report.join("\n"))?.[1] ?? 0);
    recording = path.join(
      await fs.mkdtemp(path.join(tmpdir(), "alewife-waves-")),
      `${design.name}.vcd`,
    );
    const from = cycle > RECORDED_CYCLES ? cycle - RECORDED_CYCLES : undefined;
    await rerun(recordingTo(recording, from), scratch);
  }
  if (recording !== undefined) report.push(`waveform: ${recording}`);
  const { cause } = outcome;
  throw new BenchFailure(report.join("\n"), cause === undefined ? undefined : { cause });
}
