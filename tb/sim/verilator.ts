/** The Verilator driver. */

import path from "node:path";
import { writeFiles } from "../../gen/system/files.js";
import { runTool } from "../../gen/system/tools.js";
import { fstLibraries } from "./fst.js";
import { mainFor, VERILATOR_MAIN } from "./mains.js";
import { verilatePartitions } from "./partition/build.js";
import { VERILATOR } from "./tools.js";
import type { BuildOptions, Driver, Executable, SimulatedDesign, WaveFormat } from "./types.js";
import { cachedModel, GENERATED } from "./verilator-cache.js";
import { compilerSettings, MODEL_CLASS, TRACE_FLAGS, VERILATOR_FLAGS } from "./verilator-flags.js";
import { SHARING_FLAGS, sharingConfiguration } from "./verilator-sharing.js";

const SHARING = "sharing.vlt";

/** A waveform needs the whole design in one model. */
export const verilator: Driver = (design, waves, options) =>
  design.partitioning !== undefined && waves === undefined
    ? verilatePartitions(design, design.partitioning, options)
    : verilate(design, mainFor(design, VERILATOR_MAIN), waves, options);

/** Compiles a design with `main`, the text of a C++ program that drives the model `Vtop`. */
export async function verilate(
  design: SimulatedDesign,
  main: string,
  waves: WaveFormat | undefined,
  options: BuildOptions,
): Promise<Executable> {
  const { files, top } = design;
  const { signal } = options;
  const sources = new Map([...files, [VERILATOR_MAIN, main]]);
  const flags = [...VERILATOR_FLAGS, "--prefix", MODEL_CLASS, "--top-module", top];
  if (waves !== undefined) flags.push(TRACE_FLAGS[waves]);
  const sharing = sharingConfiguration(design);
  if (sharing !== undefined) {
    sources.set(SHARING, sharing);
    flags.push(...SHARING_FLAGS, SHARING);
  }
  const settings = compilerSettings(waves, design.asAddon);
  const inputs = [...flags, ...[...sources].flat()];

  const command = await cachedModel({ inputs, settings }, options, async (cwd) => {
    const libraries = settings.writesFst ? await fstLibraries(signal) : [];
    if (design.asAddon === true) libraries.push("-shared");
    await writeFiles(cwd, sources);
    await runTool(VERILATOR, [...flags, "--Mdir", GENERATED, ...files.keys()], { cwd, signal });
    return { prefixes: [MODEL_CLASS], main: path.join(cwd, VERILATOR_MAIN), libraries };
  });
  return { command, args: [] };
}
