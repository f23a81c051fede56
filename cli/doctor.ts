import type { CommandModule } from "yargs";
import { findYosys, ICEPACK, NEXTPNR_ICE40 } from "../gen/fpga/tools.js";
import { ExpectedError, ToolError } from "../gen/system/errors.js";
import { cacheDirectory } from "../gen/system/locations.js";
import { requireTool, runTool, type Tool } from "../gen/system/tools.js";
import { CXX, IVERILOG, VERILATOR, VVP } from "../tb/sim/tools.js";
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
  "sparc gcc": async () =>
    (await (await import("../gen/firmware/index.js")).findToolchain()).version,
  make: () => version(MAKE, "--version", 3),
  cache: async () => {
    const { cached } = await import("../gen/system/cache.js");
    await cached({ kind: "doctor", inputs: [] }, () => Promise.resolve());
    return cacheDirectory();
  },
};

/** Only `synth` or `--waves` needs these, so to lack one is no failure. */
const OPTIONAL_CHECKS: typeof CHECKS = {
  "fst waves": async () => (await (await import("../tb/sim/fst.js")).fstLibraries()).join(" "),
  yosys: async () => {
    const { tool, native, identity } = findYosys();
    return native ? version(tool, "-V", 0) : identity;
  },
  nextpnr: () => version(NEXTPNR_ICE40, "--version", 0),
  icepack: () => Promise.resolve(requireTool(ICEPACK)),
};

export const doctor: CommandModule = {
  command: "doctor",
  describe: "Check the external tools",
  async handler() {
    for (const [name, check] of Object.entries({ ...CHECKS, ...OPTIONAL_CHECKS })) {
      try {
        result(`ok       ${name.padEnd(10)} ${await check()}`);
      } catch (error) {
        if (!(error instanceof ExpectedError)) throw error;
        const optional = name in OPTIONAL_CHECKS;
        result(`${optional ? "optional" : "PROBLEM "} ${name.padEnd(10)} ${error.message}`);
        if (!optional) setStatus(1);
      }
    }
  },
};
