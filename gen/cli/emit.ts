import type { Argv, CommandModule } from "yargs";
import type { ModuleClass, ResetStyle } from "../../hdl/lang/index.js";
import { UsageError } from "../system/errors.js";
import { rtlFolder } from "./layout.js";
import { named, repeatable } from "./options.js";
import { catchInterrupts, result } from "./terminal.js";
import { importUserFile } from "./user-code.js";

interface Arguments {
  readonly file: string;
  readonly top?: string;
  readonly out?: string;
  readonly param?: string[];
  readonly reset?: ResetStyle;
}

type Parameters = Record<string, unknown>;

/** JSON if it is JSON, a number in any of JavaScript's notations, and otherwise text. */
function parseValue(text: string): unknown {
  if (/^(\d+|0x[\da-f]+|0b[01]+)n?$/i.test(text)) {
    const exact = BigInt(text.replace(/n$/i, ""));
    return text.endsWith("n") || exact > Number.MAX_SAFE_INTEGER ? exact : Number(exact);
  }
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function parseParameters(settings: readonly string[]): Parameters {
  const parameters: Parameters = {};
  for (const setting of settings) {
    const match = /^((?:[A-Za-z]\w*\.)*)([A-Za-z]\w*)=(.*)$/s.exec(setting);
    if (!match) throw new UsageError(`--param "${setting}": expected key=value, such as width=8`);
    let group = parameters;
    for (const name of match[1].split(".").slice(0, -1)) {
      if (!Object.hasOwn(group, name) || !(group[name] instanceof Object)) group[name] = {};
      group = group[name] as Parameters;
    }
    group[match[2]] = parseValue(match[3]);
  }
  return parameters;
}

async function findTop({ file, top }: Arguments): Promise<ModuleClass<Parameters>> {
  const { BlackBox, Module } = await import("../../hdl/lang/index.js");
  const modules = Object.entries(await importUserFile(file)).filter(
    (entry): entry is [string, ModuleClass<Parameters>] =>
      typeof entry[1] === "function" &&
      entry[1].prototype instanceof Module &&
      !(entry[1].prototype instanceof BlackBox),
  );
  if (modules.length === 0) throw new UsageError(`${file} exports no class that extends Module`);
  const wanted = modules.filter(
    ([name, Class]) => top === undefined || [name, Class.name].includes(top),
  );
  if (new Set(wanted.map(([, Class]) => Class)).size === 1) return wanted[0][1];
  const problem = top === undefined ? "choose a module with --top" : `--top is "${top}"`;
  throw new UsageError(`${problem}. ${file} exports: ${modules.map(([name]) => name).join(", ")}`);
}

export const emit: CommandModule<object, Arguments> = {
  command: "emit <file>",
  describe: "Write the Verilog of a module of your own",
  builder: (parser) =>
    parser.positional("file", { type: "string", describe: "A TypeScript file" }).options({
      top: named("top", "The exported class, if the file has several"),
      out: named("out", "The output folder (default: out)"),
      param: repeatable("A parameter of the class: key=value"),
      reset: {
        ...named("reset", "How the reset port acts (default: sync)"),
        choices: ["sync", "async", "none"],
      },
    }) as unknown as Argv<Arguments>,
  async handler(args) {
    const { out = "out", param = [] } = args;
    const parameters = parseParameters(param);
    const Top = await findTop(args);
    const { elaborate } = await import("../../hdl/lang/index.js");
    const { emitVerilog } = await import("../verilog/index.js");
    const { writeOutputFolder } = await import("../system/output-folder.js");

    const { top, files } = emitVerilog(elaborate(Top, parameters, { resetStyle: args.reset }));
    await writeOutputFolder(out, rtlFolder(files), { top, params: param }, catchInterrupts());
    result(
      `Wrote ${top} to ${out}: ${files.size} ${files.size === 1 ? "module" : "modules"} in rtl/`,
    );
  },
};
