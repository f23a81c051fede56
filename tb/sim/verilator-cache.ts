/** Keeps Verilator's compiled models. */

import path from "node:path";
import { cached } from "../../gen/system/cache.js";
import { withScratchDirectory } from "../../gen/system/files.js";
import { toolIdentity } from "../../gen/system/tools.js";
import { CXX, VERILATOR } from "./tools.js";
import type { BuildOptions } from "./types.js";
import type { Translation } from "./verilator-compile.js";
import type { CompilerSettings } from "./verilator-flags.js";

const MODEL = "model";
/** The folder, within that of a build, that takes Verilator's C++. */
export const GENERATED = "generated";

export interface ModelRequest {
  /** All the sources and flags. */
  readonly inputs: readonly string[];
  readonly settings: CompilerSettings;
}

/** Gives the path of a program. Only if there is none does `translate` run Verilator, in `cwd`. */
export async function cachedModel(
  { inputs, settings }: ModelRequest,
  options: BuildOptions,
  translate: (cwd: string) => Promise<Translation>,
): Promise<string> {
  const { cacheDir, signal, progress } = options;
  const tools = [VERILATOR, CXX].map(toolIdentity);
  const request = {
    kind: "verilator",
    inputs: [...tools, JSON.stringify(settings), ...inputs],
    cacheDir,
    signal,
    onWait: () => progress?.("Waiting for another run to build this model"),
  };
  const entry = await cached(request, (output) =>
    withScratchDirectory(async (cwd) => {
      const { compileModel } = await import("./verilator-compile.js");
      progress?.("Translating Verilog to C++");
      const directory = path.join(cwd, GENERATED);
      const model = { ...(await translate(cwd)), directory, program: path.join(output, MODEL) };
      await compileModel(model, settings, options);
    }),
  );
  return path.join(entry, MODEL);
}
