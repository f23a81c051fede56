import type { Argv, CommandModule } from "yargs";
import { rtlFolder } from "../gen/system/layout.js";
import { named, verilogName } from "./options.js";
import { writeFolder } from "./outputs.js";
import { catchInterrupts, result } from "./terminal.js";
import { type ModuleArguments, moduleOptions, withUserModule } from "./user-module.js";

interface Arguments extends ModuleArguments {
  readonly file: string;
  readonly out?: string;
  readonly prefix?: string;
}

export const emit: CommandModule<object, Arguments> = {
  command: "emit <file>",
  describe: "Write the Verilog of a module of your own",
  builder: (parser) =>
    parser.positional("file", { type: "string", describe: "A TypeScript file" }).options({
      ...moduleOptions,
      out: named("out", "The output folder (default: out)"),
      prefix: verilogName("prefix", "Put before the name of every module"),
    }) as unknown as Argv<Arguments>,
  async handler(args) {
    const { out = "out", param = [], prefix } = args;
    const { elaborate } = await import("../hdl/lang/index.js");
    const { emitVerilog } = await import("../gen/verilog/index.js");

    const { design } = await withUserModule(args.file, args, (Top, parameters) => ({
      design: elaborate(Top, parameters, { resetStyle: args.reset }),
    }));
    const { top, files } = emitVerilog(design, { prefix });
    await writeFolder(out, rtlFolder(files), { top, params: param }, catchInterrupts());
    result(
      `Wrote ${top} to ${out}: ${files.size} ${files.size === 1 ? "module" : "modules"} in rtl/`,
    );
  },
};
