/** The Icarus Verilog driver. */

import path from "node:path";
import { cached } from "../../gen/system/cache.js";
import { withScratchDirectory, writeFiles } from "../../gen/system/files.js";
import { requireTool, runTool, toolIdentity } from "../../gen/system/tools.js";
import { ICARUS_MAIN, mainFor } from "./mains.js";
import { IVERILOG, VVP } from "./tools.js";
import type { Driver } from "./types.js";

const MODEL = "model.vvp";
const CHATTER = /^(VCD|FST) (info|warning): |^\S+: \$finish called at|^WARNING: .*Not enough words/;

export const icarus: Driver = async (design, waves, options) => {
  const { files, top, interruptible } = design;
  const { cacheDir, signal, progress } = options;
  const sources = new Map([...files, [ICARUS_MAIN, mainFor(design, ICARUS_MAIN)]]);
  const flags = [`-DTOP=${top}`, "-s", "icarus_main"];
  const inputs = [toolIdentity(IVERILOG), ...flags, ...[...sources].flat()];

  const entry = await cached({ kind: "icarus", inputs, cacheDir, signal }, (output) =>
    withScratchDirectory(async (cwd) => {
      progress?.("Compiling for Icarus Verilog");
      await writeFiles(cwd, sources);
      const args = [...flags, "-o", path.join(output, MODEL), ...sources.keys()];
      const compile = (language: string): Promise<string> =>
        runTool(IVERILOG, [language, ...args], { cwd, signal });
      // A black box may be in either language, and neither quite includes the other.
      await compile("-g2005").catch(() => compile("-g2012"));
    }),
  );
  return {
    command: requireTool(VVP),
    // With -n, an interrupt ends the simulation instead of opening a prompt.
    args: ["-n", path.join(entry, MODEL), ...(waves === "fst" ? ["-fst"] : [])],
    chatter: CHATTER,
    detached: interruptible,
  };
};
