/** The Verilator driver. */

import path from "node:path";
import { cached } from "../../gen/system/cache.js";
import { withScratchDirectory, writeFiles } from "../../gen/system/files.js";
import { runTool, toolIdentity } from "../../gen/system/tools.js";
import { fstLibraries } from "./fst.js";
import { mainText, VERILATOR_MAIN } from "./mains.js";
import { CXX, VERILATOR } from "./tools.js";
import type { BuildOptions, Driver, Executable, SimulatedDesign, WaveFormat } from "./types.js";
import { compileModel } from "./verilator-compile.js";
import { compilerSettings, TRACE_FLAGS, VERILATOR_FLAGS } from "./verilator-flags.js";
import { sharingConfiguration } from "./verilator-sharing.js";

const MODEL = "model";
const GENERATED = "generated";
const SHARING = "sharing.vlt";

export const verilator: Driver = (design, waves, options) =>
  verilate(design, mainText(VERILATOR_MAIN), waves, options);

/** Compiles a design with `main`, the text of a C++ program that drives the model `Vtop`. */
export async function verilate(
  { files, top }: SimulatedDesign,
  main: string,
  waves: WaveFormat | undefined,
  options: BuildOptions,
): Promise<Executable> {
  const { cacheDir, signal, progress } = options;
  const sources = new Map([...files, [VERILATOR_MAIN, main]]);
  const flags = [...VERILATOR_FLAGS, "--top-module", top];
  if (waves !== undefined) flags.push(TRACE_FLAGS[waves]);
  const sharing = sharingConfiguration(files);
  if (sharing !== undefined) {
    sources.set(SHARING, sharing);
    flags.push("--inline-mult", "0", SHARING);
  }
  const settings = compilerSettings(waves);
  const tools = [VERILATOR, CXX].map(toolIdentity);
  const inputs = [...tools, ...flags, JSON.stringify(settings), ...[...sources].flat()];
  const onWait = (): void => progress?.("Waiting for another run to build this model");

  const entry = await cached({ kind: "verilator", inputs, cacheDir, signal, onWait }, (output) =>
    withScratchDirectory(async (cwd) => {
      const libraries = settings.writesFst ? await fstLibraries(signal) : [];
      progress?.("Translating Verilog to C++");
      await writeFiles(cwd, sources);
      await runTool(VERILATOR, [...flags, "--Mdir", GENERATED, ...files.keys()], { cwd, signal });
      const model = {
        directory: path.join(cwd, GENERATED),
        main: path.join(cwd, VERILATOR_MAIN),
        program: path.join(output, MODEL),
        libraries,
      };
      await compileModel(model, settings, options);
    }),
  );
  return { command: path.join(entry, MODEL), args: [] };
}
