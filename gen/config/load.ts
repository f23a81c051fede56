/** From a config file and command-line settings to a machine's parameters. */

import { readdir } from "node:fs/promises";
import { defaultsOf } from "../../hdl/defs/keys.js";
import { KEYS, type MachineParameters } from "../../hdl/defs/parameters.js";
import { ConfigError } from "./problems.js";

export interface ConfigSource {
  /** YAML or JSON. Without it, the defaults apply. */
  readonly file?: string;
  /** Overrides of the form `key.path=value`. The last for a key wins. */
  readonly set?: readonly string[];
}

export async function loadConfig({ file, set = [] }: ConfigSource): Promise<MachineParameters> {
  // The parsers and the schema take longer to load than a short program takes to run.
  if (file === undefined && set.length === 0) return defaultsOf(KEYS);
  const [{ checkConfig }, { ConfigDocument }, { readText }] = await Promise.all([
    import("./check.js"),
    import("./document.js"),
    import("./read-text.js"),
  ]);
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
