import type { Argv, CommandModule } from "yargs";
import { checkCombination, type SynthArguments, synthOptions } from "./synth/options.js";

export const synth: CommandModule<object, SynthArguments> = {
  command: "synth [files..]",
  describe: "Report area and timing on an FPGA, or write a board's project",
  builder: (parser) =>
    parser
      .positional("files", {
        type: "string",
        describe: "A TypeScript file with a module of your own, or with --board a program",
        default: [],
      })
      .options(synthOptions) as unknown as Argv<SynthArguments>,
  async handler(args) {
    const source = checkCombination(args);
    if (source !== undefined) {
      const { synthesiseUserModule } = await import("./synth/module.js");
      await synthesiseUserModule(source, args);
    } else if (args.board !== undefined) {
      const { synthesiseBoard } = await import("./synth/board.js");
      await synthesiseBoard(args.board, args);
    } else {
      const { synthesiseMachine } = await import("./synth/machine.js");
      await synthesiseMachine(args);
    }
  },
};
