import { availableParallelism } from "node:os";
import path from "node:path";
import { join, quote } from "shlex";
import type { Argv, CommandModule } from "yargs";
import { hideBin } from "yargs/helpers";
import { UsageError } from "../gen/system/errors.js";
import type { Plan } from "../host/sweep/plan.js";
import type { PointResult } from "../host/sweep/results.js";
import {
  compilerFlags,
  named,
  type ProgramArguments,
  programOptions,
  repeatable,
  wholeNumber,
} from "./options.js";
import { noteUnusedSchemes, schemeSources } from "./schemes.js";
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
  const args = hideBin(process.argv).filter((arg) => !/^--commands(=|$)/.test(arg));
  const command = `cd ${quote(process.cwd())} && ${join([process.execPath, ...process.execArgv, process.argv[1], ...args])}`;
  if (/[\r\n]/.test(command))
    throw new UsageError("--commands cannot print an argument that has a line break");
  points.forEach(({ parameters }, i) => {
    if (!(parameters instanceof Error)) result(`${command} --point ${i + 1}`);
  });
}

function summarise({ values, outcome, message, measures }: PointResult): string {
  const settings = Object.entries(values).map(([key, value]) => `${key}=${value}`);
  return `${outcome.padEnd(7)} ${settings.join(" ")}: ${measures ? `${measures.cycles ?? ""} cycles` : message.split("\n")[0]}`;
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
    schemeSources: schemeSources(),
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
  const store = new SweepStore(out);
  await store.open();
  const { findOutdated, runPoints } = await import("../host/sweep/run.js");
  const options = {
    jobs: args.jobs ?? availableParallelism(),
    signal: catchInterrupts(),
    progress,
  };
  if (point !== undefined) {
    const chosen = plan.points[point - 1];
    if (chosen.parameters instanceof Error) throw chosen.parameters;
    await runPoints(plan.sweep, [chosen], store, options);
    const record = await store.read(chosen.id);
    if (record?.status !== 0) note(`alewife: point ${point} failed: ${record?.message ?? ""}`);
    setStatus(record?.status === 0 ? 0 : 1);
    return;
  }
  let outdated: Set<string> | undefined;
  if (args.merge === true) {
    const found = await findOutdated(plan.sweep, plan.points, store, options);
    outdated = found.outdated;
    if (found.inherited.size > 0)
      note(`Points from another release: ${found.inherited.size}. Leave out --merge to rerun them`);
  } else await runPoints(plan.sweep, plan.points, store, options);

  const { writeResults } = await import("../host/sweep/results.js");
  const results = await writeResults(plan, store, outdated);
  for (const each of results) result(summarise(each));
  note(
    `Wrote ${Object.values(RESULT_FILES)
      .map((name) => path.join(out, name))
      .join(", ")}`,
  );
  setStatus(results.some(({ outcome }) => outcome === "failed" || outcome === "missing") ? 1 : 0);
}

export const sweep: CommandModule<object, Arguments> = {
  command: "sweep <files..>",
  describe: "Run a program on every combination of some config keys, and plot the results",
  builder: (parser) =>
    parser
      .positional("files", { type: "string", describe: "Sources, or one ELF file" })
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
