/** The layout of an output folder. */

import type { Files } from "./files.js";

/** Starts the name of every Verilog module of the machine, and so of every file in `rtl/`. */
export const MODULE_PREFIX = "alewife_";

export function inFolder(folder: string, files: Files): Files {
  return new Map([...files].map(([name, text]) => [`${folder}/${name}`, text]));
}

/** `rtl/`: one module a file, and `files.f` to list them. */
export function rtlFolder(modules: Files): Files {
  const list = [...modules.keys()].map((name) => `${name}\n`).join("");
  return inFolder("rtl", new Map([...modules, ["files.f", list]]));
}
