import { availableParallelism } from "node:os";
import path from "node:path";
import { join, quote } from "shlex";
import type { Argv, CommandModule } from "yargs";
import { hideBin } from "yargs/helpers";
import { UsageError } from "../gen/system/errors.js";
import { packageVersion } from "../gen/system/locations.js";
import type { Plan } from "../host/sweep/plan.js";
import type { PointResult } from "../host/sweep/results.js";
import {
  compilerFlags,
  inputFiles,
  named,
  type ProgramArguments,
  programOptions,
  repeatable,
  wholeNumber,
} from "./options.js";
import { noteUnusedSchemes } from "./schemes.js";
import { catchInterrupts, note, progress, result, setStatus } from "./terminal.js";

interface Arguments extends ProgramArguments {
  readonly vary: string[];
  readonly out: string;
  readonly jobs?: number;
  readonly commands?: boolean;
  readonly point?: number;
  readonly merge?: boolean;
}

/** Each is this very command, for one point, so it works wherever the same files are mounted. */
function printCommands({ points }: Plan): void {
  const words = hideBin(process.argv);
  const own = words.splice(0, words.includes("--") ? words.indexOf("--") : words.length);
  const args = own.filter((arg) => !/^--commands(=|$)/.test(arg));
  const start = [process.execPath, ...process.execArgv, process.argv[1], ...args];
  const commandFor = (point: number): string =>
    `cd ${quote(process.cwd())} && ${join([...start, "--point", String(point), ...words])}`;
  if (/[\r\n]/.test(commandFor(1)))
    throw new UsageError("--commands cannot print an argument that has a line break");
  points.forEach(({ parameters }, i) => {
    if (!(parameters instanceof Error)) result(commandFor(i + 1));
  });
}

function summarise({ values, outcome, message, measures, earlier }: PointResult): string {
  const settings = Object.entries(values).map(([key, value]) => `${key}=${value}`);
  const [first, second] = message.split("\n");
  const cycles = measures && `${measures.cycles ?? ""} cycles`;
  const details = [cycles, first, earlier === true && second].filter(Boolean).join("; ");
  return `${outcome.padEnd(7)} ${settings.join(" ")}: ${details}`;
}

/** Every point builds the same files, so most warnings would come many times. */
function warnOnce(): (text: string) => void {
  const seen = new Set<string>();
  return (text) => {
    if (!seen.has(text)) note(text.trimEnd());
    seen.add(text);
  };
}

/**
 * Whether a point has what was asked for. Every release changes the runtime or the Verilog, so to
 * merge the points of another release is no failure.
 */
function isSettled(
  { outcome, earlier, release, measuredWith }: PointResult,
  merging: boolean,
): boolean {
  if (outcome === "failed" || outcome === "missing" || measuredWith !== undefined) return false;
  return earlier !== true || (merging && release !== packageVersion());
}

async function sweepAndReport(args: Arguments): Promise<void> {
  const { files, vary, set, sim: simulator, "max-cycles": maxCycles, point, out } = args;
  const { findConfig } = await import("../gen/config/load.js");
  const { planSweep } = await import("../host/sweep/plan.js");
  const config = { file: args.config ?? (await findConfig(".")), set };
  const plan = await planSweep({
    files,
    vary,
    config,
    cflags: compilerFlags(args),
    simulator,
    maxCycles,
    args: args["--"],
  });
  noteUnusedSchemes(
    plan.points.flatMap(({ parameters }) => (parameters instanceof Error ? [] : parameters)),
  );
  if (point !== undefined && point > plan.points.length)
    throw new UsageError(`--point is ${point}. Allowed: 1 to ${plan.points.length}`);
  const { checkReadable } = await import("../gen/firmware/build.js");
  await checkReadable(files);
  if (args.commands === true) {
    printCommands(plan);
    return;
  }

  const { RESULT_FILES, SweepStore } = await import("../host/sweep/store.js");
  const store = new SweepStore(out, note);
  await store.open(inputFiles(files, args));
  const { checkPoints, runPoints } = await import("../host/sweep/run.js");
  const { collect, writeResults } = await import("../host/sweep/results.js");
  const options = {
    jobs: args.jobs ?? availableParallelism(),
    signal: catchInterrupts(),
    progress,
    onWarnings: warnOnce(),
  };
  if (point !== undefined) {
    const chosen = plan.points[point - 1];
    if (chosen.parameters instanceof Error) throw chosen.parameters;
    const survey = (await runPoints(plan.sweep, [chosen], store, options)).get(chosen.id);
    const found = await collect(plan.sweep, chosen, store, survey);
    if (!isSettled(found, false)) {
      note(`alewife: point ${point} failed: ${survey?.fault ?? found.message}`);
      setStatus(1);
    }
    return;
  }
  const { merge = false } = args;
  const surveys = await (merge ? checkPoints : runPoints)(plan.sweep, plan.points, store, options);
  const results = await writeResults(plan, store, surveys);
  for (const each of results) result(summarise(each));
  note(
    `Wrote ${Object.values(RESULT_FILES)
      .map((name) => path.join(out, name))
      .join(", ")}`,
  );
  if (merge && results.some(({ earlier = false }) => earlier))
    note(
      "Some points were measured on an earlier program, Verilog or command. Leave out --merge to rerun them",
    );
  setStatus(results.every((each) => isSettled(each, merge)) ? 0 : 1);
}

export const sweep: CommandModule<object, Arguments> = {
  command: "sweep <files..>",
  describe: "Run a program on every combination of some config keys, and plot the results",
  builder: (parser) =>
    parser
      .positional("files", {
        type: "string",
        describe: "Sources, or one ELF file. Its arguments follow --",
      })
      .options({
        ...programOptions,
        vary: {
          ...repeatable("A config key, or cflags, and its values: key=a,b,c"),
          demandOption: true,
        },
        out: { ...named("out", "The folder for the results"), default: "out/sweep" },
        jobs: wholeNumber("jobs", 1, "Points to run at once (default: one for each core)"),
        commands: { type: "boolean", describe: "Only print a command for each point" },
        point: wholeNumber("point", 1, "Only run this point"),
        merge: { type: "boolean", describe: "Only write the results of the points that have run" },
      })
      .conflicts({ commands: ["point", "merge"], point: "merge" }) as unknown as Argv<Arguments>,
  handler: sweepAndReport,
};
