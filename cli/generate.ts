import type { CommandModule } from "yargs";
import { inFolder, rtlFolder } from "../gen/system/layout.js";
import { optimiseSparingly } from "./compiler.js";
import {
  loadMachine,
  type MachineArguments,
  machineOptions,
  named,
  seedOption,
} from "./options.js";
import { writeFolder } from "./outputs.js";
import { catchInterrupts, result } from "./terminal.js";

interface Arguments extends MachineArguments {
  readonly out?: string;
  readonly seed?: number;
}

export const generate: CommandModule<object, Arguments> = {
  command: "generate",
  describe: "Write a machine's Verilog and testbenches",
  builder: {
    ...machineOptions,
    out: named("out", "The output folder (default: out)"),
    seed: seedOption,
  },
  async handler({ out = "out", seed, ...machine }) {
    const config = await loadMachine(machine);
    const { generateMachine } = await import("../tb/generate.js");
    const { fusesocCore } = await import("../gen/fpga/fusesoc.js");

    optimiseSparingly();
    const { rtl, tb, description } = generateMachine(config, seed);
    const core = fusesocCore(description.top, rtl);
    const files = new Map([...rtlFolder(rtl), ...inFolder("tb", tb), ...core]);
    await writeFolder(out, files, description, catchInterrupts());
    result(
      `Wrote a ${config.nodes}-node machine to ${out}: ` +
        `${rtl.size} modules in rtl/ and ${description.benches.length} benches in tb/`,
    );
  },
};
