/** Compiles a partitioned design into one program. */

import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import path from "node:path";
import pMap from "p-map";
import { writeFiles } from "../../../gen/system/files.js";
import { packageFile } from "../../../gen/system/locations.js";
import { runTool } from "../../../gen/system/tools.js";
import { VERILATOR } from "../tools.js";
import type { BuildOptions, Executable, Partitioning, SimulatedDesign } from "../types.js";
import { cachedModel, GENERATED } from "../verilator-cache.js";
import { compilerSettings, PARTITION_FLAGS } from "../verilator-flags.js";
import { modelName, WIRING_HEADER, WRAPPER } from "./names.js";

const MAIN = "main.cpp";
const PROGRAM_FILES = [MAIN, "copies.h", "rounds.h"];
/** A model calls its wrapper's instance `top`, below the name of the copy. */
const WRAPPED = `.${WRAPPER}.top`;

export async function verilatePartitions(
  { files }: SimulatedDesign,
  { models, wiring }: Partitioning,
  options: BuildOptions,
): Promise<Executable> {
  const program = new Map([
    ...PROGRAM_FILES.map(
      (name) => [name, readFileSync(packageFile("tb/sim/partition", name), "utf8")] as const,
    ),
    [WIRING_HEADER, wiring],
  ]);
  const flags = [...PARTITION_FLAGS, "--top-module", WRAPPER];
  const inputs = [...flags, JSON.stringify(models), ...[...files, ...program].flat()];
  const request = { inputs, settings: { ...compilerSettings(undefined), expectsIdleness: true } };

  const command = await cachedModel(request, options, async (cwd) => {
    const directory = path.join(cwd, GENERATED);
    await writeFiles(directory, program);
    const translate = async (own: Readonly<Record<string, string>>, i: number): Promise<string> => {
      const prefix = modelName(i);
      const sources = new Map([...files, ...Object.entries(own)]);
      await writeFiles(path.join(cwd, prefix), sources);
      const args = [...flags, "--prefix", prefix, "--Mdir", `../${GENERATED}`, ...sources.keys()];
      await runTool(VERILATOR, args, { cwd: path.join(cwd, prefix), signal: options.signal });
      return prefix;
    };
    const prefixes = await pMap(models, translate, { concurrency: availableParallelism() });
    return { prefixes, main: path.join(directory, MAIN), libraries: [] };
  });
  return { command, args: [], tidy: (line) => line.replace(WRAPPED, "") };
}
