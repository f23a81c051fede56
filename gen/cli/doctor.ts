import type { CommandModule } from "yargs";
import { CXX, IVERILOG, VERILATOR, VVP } from "../../tb/sim/tools.js";
import { ExpectedError, ToolError } from "../system/errors.js";
import { cacheDirectory } from "../system/locations.js";
import { runTool, type Tool } from "../system/tools.js";
import { result, setStatus } from "./terminal.js";

const MAKE: Tool = {
  command: "make",
  purpose: "run the generated benches without Node",
  debianPackage: "make",
};

/** The first line of a tool's version, which must be `oldest` or later. */
async function version(tool: Tool, flag: string, oldest: number): Promise<string> {
  const [line] = (await runTool(tool, [flag])).split("\n");
  if (Number(/ (\d+)\.\d+\S*( |$)/.exec(line.replace(/\(.*?\)/g, ""))?.[1]) < oldest) {
    throw new ToolError(
      `${line} is too old: version ${oldest} or later is needed to ${tool.purpose}.`,
    );
  }
  return line;
}

const CHECKS: Readonly<Record<string, () => Promise<string>>> = {
  node: () => Promise.resolve(process.version),
  verilator: () => version(VERILATOR, "--version", 5),
  [CXX.command]: () => version(CXX, "--version", 8),
  iverilog: () => version(IVERILOG, "-V", 11),
  vvp: () => version(VVP, "-V", 11),
  "sparc gcc": async () => (await (await import("../firmware/index.js")).findToolchain()).version,
  make: () => version(MAKE, "--version", 3),
  cache: async () => {
    const { cached } = await import("../system/cache.js");
    await cached({ kind: "doctor", inputs: [] }, () => Promise.resolve());
    return cacheDirectory();
  },
};

export const doctor: CommandModule = {
  command: "doctor",
  describe: "Check the external tools",
  async handler() {
    for (const [name, check] of Object.entries(CHECKS)) {
      try {
        result(`ok       ${name.padEnd(10)} ${await check()}`);
      } catch (error) {
        if (!(error instanceof ExpectedError)) throw error;
        result(`PROBLEM  ${name.padEnd(10)} ${error.message}`);
        setStatus(1);
      }
    }
  },
};
