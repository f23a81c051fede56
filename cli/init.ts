import path from "node:path";
import { pathToFileURL } from "node:url";
import fs from "fs-extra";
import type { CommandModule } from "yargs";
import { UsageError, writeError } from "../gen/system/errors.js";
import { packageFile } from "../gen/system/locations.js";
import { type MachineArguments, named, schemeOption, setOption } from "./options.js";
import { result } from "./terminal.js";

/** Relative if the package is inside the project, so that the file still works in another clone. */
function schemaLocation(config: string): string {
  const schema = packageFile("configs/config.schema.json");
  const relative = path.relative(path.dirname(config), schema);
  return relative.startsWith("..") ? pathToFileURL(schema).href : `./${encodeURI(relative)}`;
}

export const init: CommandModule<object, MachineArguments> = {
  command: "init",
  describe: "Write a commented config",
  builder: {
    config: named("config", "The file to write (default: alewife.config.yaml)"),
    set: setOption,
    scheme: schemeOption,
  },
  async handler({ config, set }) {
    const { findConfig, loadConfig } = await import("../gen/config/load.js");
    const { configTemplate } = await import("../gen/config/template.js");
    const parameters = await loadConfig({ set });
    const file = config ?? (await findConfig(".")) ?? "alewife.config.yaml";
    if (await fs.pathExists(file)) {
      throw new UsageError(`${file} exists already. Remove it, or name another file with --config`);
    }
    const format = /\.jsonc?$/i.test(file) ? "json" : "yaml";
    await fs
      .outputFile(file, configTemplate(parameters, schemaLocation(file), format), {
        flag: "wx",
      })
      .catch((error: unknown) => {
        throw writeError(file, error);
      });
    result(`Wrote ${file}`);
  },
};
