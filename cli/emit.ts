import { quote } from "shlex";
import type { Argv, CommandModule } from "yargs";
import { UsageError } from "../gen/system/errors.js";
import { inFolder, rtlFolder } from "../gen/system/layout.js";
import { named, seedOption, verilogName } from "./options.js";
import { writeFolder } from "./outputs.js";
import { catchInterrupts, note, result } from "./terminal.js";
import { type AnyBench, exportedBenches, warningPrinter } from "./user-benches.js";
import {
  exportedModules,
  type ModuleArguments,
  moduleOptions,
  withUserModule,
} from "./user-module.js";

interface Arguments extends ModuleArguments {
  readonly file: string;
  readonly out?: string;
  readonly prefix?: string;
  readonly seed?: number;
}

function modulesIn({ size }: ReadonlyMap<string, string>): string {
  return `${size} ${size === 1 ? "module" : "modules"} in rtl/`;
}

async function emitModule(args: Arguments): Promise<void> {
  const { out = "out", param = [], prefix } = args;
  if (args.seed !== undefined) throw new UsageError("--seed is for a file of benches");
  const { elaborate } = await import("../hdl/lang/index.js");
  const { emitDescribed } = await import("../gen/verilog/index.js");
  const { crossingConstraints } = await import("../gen/fpga/crossings.js");

  const { design } = await withUserModule(args.file, args, (Top, parameters) => ({
    design: elaborate(Top, parameters, { resetStyle: args.reset }),
  }));
  const { top, files, printed } = emitDescribed(design, { prefix });
  const constraints = inFolder("constraints", crossingConstraints(printed));
  const all = new Map([...rtlFolder(files), ...constraints]);
  await writeFolder(out, all, { top, params: param }, catchInterrupts());
  const also = constraints.size > 0 ? ", and the timing of its crossings in constraints/" : "";
  result(`Wrote ${top} to ${out}: ${modulesIn(files)}${also}`);
}

async function emitBenches(benches: readonly AnyBench[], args: Arguments): Promise<void> {
  const { Bench, DEFAULT_SEED } = await import("../tb/lang/bench.js");
  const { emitBench } = await import("../tb/lang/emit.js");
  const { benchFolder, placedModules } = await import("../tb/lang/folder.js");
  const { out = "out", seed = DEFAULT_SEED, prefix } = args;

  const recorded = benches.filter((bench) => bench instanceof Bench);
  const live = benches.filter((bench) => !(bench instanceof Bench)).map(({ name }) => name);
  const needNode = `live benches need Node, and run only with alewife test: ${live.join(", ")}`;
  if (recorded.length === 0) throw new UsageError(`there is nothing to write, for ${needNode}`);
  if (live.length > 0) note(`alewife: warning: ${needNode}`);
  const emitted = recorded.map((bench) => emitBench(bench, seed, prefix));
  emitted.flatMap(({ warnings }) => warnings).forEach(warningPrinter());
  const rtl = placedModules(emitted);
  const files = new Map([...rtlFolder(rtl), ...inFolder("tb", benchFolder(emitted, rtl))]);
  const names = emitted.map(({ name }) => name);
  await writeFolder(out, files, { seed, benches: names }, catchInterrupts());
  const count = `${names.length} ${names.length === 1 ? "bench" : "benches"}`;
  const command = `make -C ${quote(`${out}/tb`)}`;
  result(`Wrote ${count} to ${out}, with ${modulesIn(rtl)}. To run them: ${command}`);
}

/** A file that exports both stands for its benches only if its name says so, and no option objects. */
async function chosenBenches({ file, top, param = [], reset }: Arguments): Promise<AnyBench[]> {
  const benches = await exportedBenches(file);
  const asksForModule = top !== undefined || param.length > 0 || reset !== undefined;
  if (benches.length === 0 || (await exportedModules(file)).length > 0) {
    return /\.bench\.\w+$/.test(file) && !asksForModule ? benches : [];
  }
  if (!asksForModule) return benches;
  throw new UsageError(`--top, --param and --reset are for a module, and ${file} has only benches`);
}

export const emit: CommandModule<object, Arguments> = {
  command: "emit <file>",
  describe: "Write the Verilog of a module of your own, or of your benches",
  builder: (parser) =>
    parser.positional("file", { type: "string", describe: "A TypeScript file" }).options({
      ...moduleOptions,
      out: named("out", "The output folder (default: out)"),
      prefix: verilogName("prefix", "Put before the name of every module"),
      seed: seedOption,
    }) as unknown as Argv<Arguments>,
  async handler(args) {
    const benches = await chosenBenches(args);
    await (benches.length > 0 ? emitBenches(benches, args) : emitModule(args));
  },
};
