/** Writes parameters out as a commented config file. */

import { valueAt } from "../../hdl/defs/keys.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { CONFIG_KEYS, describeAllowed, describeKey } from "./keys.js";

/** `schema` is where an editor finds the JSON Schema. JSON is written without comments. */
export function configTemplate(
  parameters: MachineParameters,
  schema: string,
  format: "yaml" | "json",
): string {
  const values = { version: CONFIG_KEYS.get("version")?.default, ...parameters };
  if (format === "json") return `${JSON.stringify({ $schema: schema, ...values }, null, 2)}\n`;

  const lines = [
    `# yaml-language-server: $schema=${schema}`,
    "# An Alewife machine. A key that is left out takes its default.",
  ];
  let previous: readonly string[] = [];
  for (const [key, about] of CONFIG_KEYS) {
    const path = key.split(".");
    const value = valueAt(values, key);
    const firstNew = path.findIndex((name, depth) => name !== previous[depth]);
    if (firstNew === 0) lines.push("");
    for (let depth = firstNew; depth < path.length; depth++) {
      const name = path[depth];
      const entry =
        depth < path.length - 1
          ? [`${name}:`]
          : [
              `# ${describeKey(key, about)}.`,
              `${name}: ${String(value)} # ${describeAllowed(about)}`,
            ];
      lines.push(...entry.map((line) => "  ".repeat(depth) + line));
    }
    previous = path;
  }
  return `${lines.join("\n")}\n`;
}
