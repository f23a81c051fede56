import type { Argv, CommandModule } from "yargs";
import { UsageError } from "../gen/system/errors.js";
import { checkOutputs, writeOutput } from "../gen/system/outputs.js";
import type { MachineParameters } from "../hdl/defs/parameters.js";
import { EXIT_STATUS } from "../host/run/diagnosis.js";
import type { ProgramOptions } from "../host/run/run-program.js";
import type { RunResult } from "../host/run/session.js";
import type { Waves } from "../tb/sim/types.js";
import {
  boardOf,
  compilerFlags,
  inputFiles,
  loadMachine,
  named,
  type PortArguments,
  portOptions,
  type ProgramArguments,
  programOptions,
  wholeNumber,
} from "./options.js";
import { FORMATS } from "./outputs.js";
import {
  catchInterruptsSoftly,
  cycleProgress,
  endProgress,
  note,
  passOn,
  progress,
  reportFailure,
  setStatus,
} from "./terminal.js";

interface Arguments extends ProgramArguments, PortArguments {
  readonly kernel?: boolean;
  readonly report?: string;
  readonly stats?: string;
  readonly threads?: number;
  readonly trace?: string;
  readonly waves?: string;
  readonly "waves-from"?: number;
  readonly "waves-to"?: number;
}

const OUTPUTS = ["stats", "report", "trace", "waves"] as const;
const REPORTED_LINES = 1000;

function wavesOf({
  waves: file,
  "waves-from": from,
  "waves-to": to,
}: Arguments): Waves | undefined {
  if ((from ?? 0) > (to ?? Infinity)) throw new UsageError("--waves-from is after --waves-to");
  return file === undefined ? undefined : { file, from, to };
}

type Runner = (
  args: Arguments,
  options: Omit<ProgramOptions, "parameters">,
) => Promise<RunResult & { readonly parameters: MachineParameters }>;

const onSimulator: Runner = async (args, options) => {
  if (args.files.length === 0) throw new UsageError("name a program to run.\nSee alewife --help.");
  const parameters = await loadMachine(args);
  const { runProgram } = await import("../host/run/run-program.js");
  const simulation = {
    simulator: args.sim,
    trace: args.trace,
    waves: wavesOf(args),
    threads: args.threads,
    explainMisses: (args.stats ?? args.report) !== undefined,
    onCycles: cycleProgress(),
  };
  return { ...(await runProgram({ ...options, ...simulation, parameters })), parameters };
};

const onBoard: Runner = async (args, options) => {
  const needsFiles = (["cflags", "kernel", "max-cycles"] as const).find((name) => name in args);
  if (args.files.length === 0 && needsFiles !== undefined) {
    throw new UsageError(`--${needsFiles} does not apply to the program in the board's bitstream`);
  }
  if (args.files.length === 0 && (args["--"] ?? []).length > 0)
    throw new UsageError("the program in the board's bitstream cannot be given arguments");
  const parameters = (args.config ?? args.set) === undefined ? undefined : await loadMachine(args);
  const { runOnBoard } = await import("../host/board/run-on-board.js");
  const result = await runOnBoard({ ...options, ...boardOf(args), parameters });
  if (result.repeats > 0) note(`Requests that were sent again: ${result.repeats}`);
  return result;
};

async function runAndReport(args: Arguments): Promise<void> {
  checkOutputs(
    OUTPUTS.map((option) => ({ file: args[option], format: FORMATS[option] })),
    inputFiles(args.files, args),
  );
  const output: Buffer[] = [];
  const runner = args.port === undefined ? onSimulator : onBoard;
  const { status, diagnostics, stats, parameters } = await runner(args, {
    files: args.files,
    args: args["--"],
    kernel: args.kernel,
    cflags: compilerFlags(args),
    maxCycles: args["max-cycles"],
    onStdout: (bytes) => {
      if (args.report !== undefined && output.length < REPORTED_LINES) output.push(bytes);
      passOn(process.stdout, bytes);
    },
    onStderr: (bytes) => passOn(process.stderr, bytes),
    ...catchInterruptsSoftly(),
    progress,
  });
  endProgress();
  if (diagnostics !== "") note(`alewife: ${diagnostics}`);
  if (args.stats !== undefined && stats)
    writeOutput(args.stats, `${JSON.stringify(stats, null, 2)}\n`);
  if (args.report !== undefined && stats) {
    const { runPage } = await import("../host/report/run-page.js");
    const text = Buffer.concat(output).toString();
    writeOutput(
      args.report,
      runPage({ files: args.files, parameters, stats, status, diagnostics, output: text }),
    );
  }
  if (!stats && (args.stats ?? args.report) !== undefined)
    note("alewife: the run was cut off before it gave its counters");
  setStatus(status);
}

export const run: CommandModule<object, Arguments> = {
  command: "run [files..]",
  describe: "Run C, assembly or an ELF executable on every node, simulated or on a board",
  builder: (parser) =>
    parser
      .positional("files", {
        type: "string",
        default: [],
        describe: "Sources, or one ELF file. Its arguments follow --",
      })
      .options({
        ...programOptions,
        ...portOptions,
        port: { ...portOptions.port, conflicts: ["sim", "threads", "trace", "waves"] },
        kernel: { type: "boolean", describe: "Run each file as a user program, under the kernel" },
        report: named("report", "Write charts of the run to this HTML file"),
        stats: named("stats", "Write the counters, and the causes of misses, to this JSON file"),
        threads: wholeNumber("threads", 1, "For Verilator (default: as many as help)"),
        trace: named("trace", "Write every retired instruction to this file"),
        waves: named("waves", "Write a waveform to this .fst or .vcd file"),
        "waves-from": { ...wholeNumber("waves-from", 0, "Its first cycle"), implies: "waves" },
        "waves-to": { ...wholeNumber("waves-to", 0, "Its last cycle"), implies: "waves" },
      }) as unknown as Argv<Arguments>,
  handler: (args) =>
    runAndReport(args).catch((error: unknown) => reportFailure(error, EXIT_STATUS.couldNotStart)),
};
