import { availableParallelism } from "node:os";
import pMap from "p-map";
import picomatch from "picomatch";
import type { Argv, CommandModule } from "yargs";
import { ToolError, UsageError } from "../gen/system/errors.js";
import { checkOutputs, writeOutput } from "../gen/system/outputs.js";
import { requireTool } from "../gen/system/tools.js";
import type { Coverage } from "../tb/coverage/coverage.js";
import type { BenchResult } from "../tb/lang/index.js";
import { SIMULATOR_TOOLS } from "../tb/sim/tools.js";
import type { Simulator } from "../tb/sim/types.js";
import { coverageOf, coverageOutputs, writeCoverage } from "./coverage.js";
import { junitXml, type TestOutcome } from "./junit.js";
import {
  inputFiles,
  loadMachine,
  type MachineArguments,
  machineOptions,
  named,
  seedOption,
  simulatorOption,
} from "./options.js";
import { FORMATS } from "./outputs.js";
import { catchInterrupts, describeError, note, result, setStatus } from "./terminal.js";
import { type AnyBench, benchesOf, warningPrinter } from "./user-benches.js";
import { isSourceFile } from "./user-code.js";

interface Arguments extends MachineArguments {
  readonly patterns?: string[];
  readonly sim?: Simulator;
  readonly seed?: number;
  readonly junit?: string;
  readonly coverage?: string;
  readonly strict?: boolean;
  readonly list?: boolean;
}

interface Job {
  readonly name: string;
  readonly start: (signal: AbortSignal) => Promise<BenchResult>;
}

async function findBenches(args: Arguments): Promise<AnyBench[]> {
  const { patterns: words = [] } = args;
  const files = words.filter(isSourceFile);
  const all =
    files.length > 0
      ? [...new Set((await pMap(files, benchesOf, { concurrency: 1 })).flat())]
      : await loadMachine(args).then(async (parameters) =>
          (await import("../tb/benches/index.js")).machineBenches(parameters),
        );

  const matches = words
    .filter((word) => !isSourceFile(word) && word !== "")
    .map((pattern) => {
      const matching = all.filter(({ name }) =>
        picomatch.isMatch(name, pattern, { contains: !/[*?]/.test(pattern), nocase: true }),
      );
      if (matching.length > 0) return matching;
      throw new UsageError(
        `no bench matches "${pattern}". There are: ${all.map(({ name }) => name).join(", ")}`,
      );
    });
  return matches.length === 0 ? all : [...new Set(matches.flat())];
}

/** Builds each bench, and returns the jobs that run them. One that cannot be built fails its job. */
async function prepare(
  benches: readonly AnyBench[],
  { sim: simulator, seed, strict }: Arguments,
  coverage: Coverage | undefined,
): Promise<Job[]> {
  const { prepareBench } = await import("../tb/lang/run.js");
  const onWarning = warningPrinter();
  return benches.map((bench) => {
    try {
      const start = prepareBench(bench, seed, coverage);
      return {
        name: bench.name,
        start: (signal) => start({ simulator, signal, strict, onWarning }),
      };
    } catch (error) {
      return { name: bench.name, start: () => Promise.reject(error as Error) };
    }
  });
}

async function runOne({ name, start }: Job, signal: AbortSignal): Promise<TestOutcome> {
  const began = performance.now();
  let failure: string | undefined;
  let broken = false;
  try {
    const { cycles, lines } = await start(signal);
    result([...lines, `PASS ${name} (${cycles} cycles)`].join("\n"));
  } catch (error) {
    failure = describeError(error);
    broken = error instanceof ToolError;
    if (!/^FAIL /m.test(failure)) failure = `FAIL ${name}: ${failure}`;
    if (!signal.aborted) result(failure);
  }
  return { name, failure, broken, seconds: (performance.now() - began) / 1000 };
}

async function runAll(benches: readonly AnyBench[], args: Arguments): Promise<void> {
  const { sim = "verilator", junit } = args;
  SIMULATOR_TOOLS[sim].forEach(requireTool);
  const sources = args.patterns?.filter(isSourceFile) ?? [];
  checkOutputs(
    [{ file: junit, format: FORMATS.junit }, ...coverageOutputs(args.coverage)],
    inputFiles(sources, args),
  );
  const coverage =
    args.coverage === undefined
      ? undefined
      : await coverageOf(sources.length > 0 ? "user" : "machine");
  note(
    `Building and running ${benches.length} ${benches.length === 1 ? "bench" : "benches"} with ${sim}...`,
  );
  const jobs = await prepare(benches, args, coverage);
  const signal = catchInterrupts();
  const outcomes = await pMap(jobs, (job) => runOne(job, signal), {
    concurrency: availableParallelism(),
  });
  signal.throwIfAborted();

  const failed = outcomes.filter(({ failure }) => failure !== undefined).length;
  result(`${outcomes.length - failed} passed, ${failed} failed`);
  if (junit !== undefined) writeOutput(junit, junitXml(sim, outcomes));
  if (coverage && args.coverage !== undefined) await writeCoverage(args.coverage, coverage);
  setStatus(failed === 0 ? 0 : 1);
}

export const test: CommandModule<object, Arguments> = {
  command: "test [patterns..]",
  describe: "Run the machine's testbenches, or those of your own files",
  builder: (parser) =>
    parser
      .positional("patterns", {
        type: "string",
        describe: "Parts of bench names, globs, or .ts files",
      })
      .options({
        ...machineOptions,
        sim: simulatorOption,
        seed: seedOption,
        junit: named("junit", "Write the results to this XML file"),
        coverage: named("coverage", "Write the source's coverage to this folder, as lcov"),
        strict: { type: "boolean", describe: "Fail on a surplus item or an unsteady offer" },
        list: { type: "boolean", describe: "Name the benches instead of running them" },
      }) as unknown as Argv<Arguments>,
  async handler(args) {
    const benches = await findBenches(args);
    if (args.list === true) for (const { name } of benches) result(name);
    else await runAll(benches, args);
  },
};
