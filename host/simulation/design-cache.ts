/** Keeps machines' Verilog, so that a run need not load the hardware's source or elaborate it. */

import { readdirSync, statSync } from "node:fs";
import path from "node:path";
import fs from "fs-extra";
import { withoutIgnoredKeys } from "../../gen/config/keys.js";
import { cached } from "../../gen/system/cache.js";
import { isBuiltIn, schemeOf } from "../../hdl/cmmu/directory/schemes/index.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import type { BuildOptions, SimulatedDesign } from "../../tb/sim/types.js";

const FILE = "design.json";
/** All the code that has a say in a design, whether it runs from its source or compiled. */
const CODE = ["hdl", "gen", "tb/sim", "host"].map((folder) =>
  path.join(import.meta.dirname, "../..", folder),
);

type Stored = Omit<SimulatedDesign, "files"> & { readonly files: readonly [string, string][] };

/** Taken once, so that it is of the code that this process runs. */
const CODE_IDENTITY = CODE.flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(path.extname(import.meta.filename)))
    .map((name) => {
      const { size, ctimeMs } = statSync(path.join(folder, name), { throwIfNoEntry: false }) ?? {};
      return [folder, name, size, ctimeMs].join(" ");
    }),
).join("\n");

async function generate(parameters: MachineParameters): Promise<SimulatedDesign> {
  const { machineDesign } = await import("./machine-design.js");
  return machineDesign(parameters);
}

async function load(
  parameters: MachineParameters,
  key: string,
  { cacheDir, signal }: BuildOptions,
): Promise<SimulatedDesign> {
  // A user's scheme is code that the key does not cover.
  if (!isBuiltIn(schemeOf(parameters))) return generate(parameters);
  const request = { kind: "design", inputs: [CODE_IDENTITY, key], cacheDir, signal };
  const entry = await cached(request, async (directory) => {
    const design = await generate(parameters);
    await fs.writeJson(path.join(directory, FILE), { ...design, files: [...design.files] });
  });
  const stored = (await fs.readJson(path.join(entry, FILE))) as Stored;
  return { ...stored, files: new Map(stored.files) };
}

/** Serves a caller that runs many programs on one machine. */
let latest: { readonly key: string; readonly design: SimulatedDesign } | undefined;

export async function cachedDesign(
  parameters: MachineParameters,
  options: BuildOptions,
): Promise<SimulatedDesign> {
  const key = JSON.stringify(withoutIgnoredKeys(parameters));
  const design = latest?.key === key ? latest.design : await load(parameters, key, options);
  latest = { key, design };
  return design;
}
