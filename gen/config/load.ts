/** From a config file and command-line settings to a machine's parameters. */

import { readdir } from "node:fs/promises";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { checkConfig } from "./check.js";
import { ConfigDocument } from "./document.js";
import { ConfigError } from "./problems.js";
import { readText } from "./read-text.js";

export interface ConfigSource {
  /** YAML or JSON. Without it, the defaults apply. */
  readonly file?: string;
  /** Overrides of the form `key.path=value`. The last for a key wins. */
  readonly set?: readonly string[];
}

export async function loadConfig({ file, set = [] }: ConfigSource): Promise<MachineParameters> {
  const document =
    file === undefined ? new ConfigDocument() : ConfigDocument.parse(file, await readText(file));
  for (const setting of set) document.override(setting);
  return checkConfig(document.value, document.locate);
}

/** The name of the config that a folder holds, if any. */
export async function findConfig(directory: string): Promise<string | undefined> {
  const names = (await readdir(directory).catch(() => []))
    .filter((name) => /^alewife\.config\.(ya?ml|json)$/i.test(name))
    .sort();
  if (names.length > 1) {
    throw new ConfigError([
      `found both ${names.join(" and ")}. Remove one, or choose with --config`,
    ]);
  }
  return names.at(0);
}
