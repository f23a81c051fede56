/** `--scheme`: directory schemes from a user's files. */

import path from "node:path";
import { UsageError } from "../gen/system/errors.js";
import type { MachineParameters } from "../hdl/defs/parameters.js";
import { note } from "./terminal.js";
import { importUserFile } from "./user-code.js";

/** The file that each of the user's schemes came from. */
const loaded = new Map<string, string>();

export async function loadSchemes(files: readonly string[]): Promise<void> {
  const { directorySchemes } = await import("../hdl/cmmu/directory/schemes/index.js");
  const byPath = new Map(files.map((file) => [path.resolve(file), file]));
  for (const file of byPath.values()) {
    const before = directorySchemes();
    const exported = Object.values(await importUserFile(file));
    // An earlier file may have imported this one, and so added its schemes already.
    const own = directorySchemes().filter(
      (scheme) => !before.includes(scheme) || exported.includes(scheme),
    );
    if (own.length === 0) {
      throw new UsageError(
        `${file} adds no directory scheme. Write: export const mine = directoryScheme({ … })`,
      );
    }
    for (const { name } of own) loaded.set(name, file);
  }
}

/** The option only loads a scheme, which is easy to take for choosing it. */
export function noteUnusedSchemes(machines: readonly MachineParameters[]): void {
  if (machines.some(({ directory }) => loaded.has(directory.scheme))) return;
  for (const [name, file] of loaded)
    note(`The scheme of ${file} is not used. To choose it, add --set directory.scheme=${name}`);
}
