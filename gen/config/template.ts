/** Writes parameters out as a commented config file. */

import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { CONFIG_KEYS } from "./schema.js";

type Values = Partial<Record<string, unknown>>;

/** `schema` is where an editor finds the JSON Schema. JSON is written without comments. */
export function configTemplate(
  parameters: MachineParameters,
  schema: string,
  format: "yaml" | "json",
): string {
  const values: Values = { version: CONFIG_KEYS.get("version")?.default, ...parameters };
  if (format === "json") return `${JSON.stringify({ $schema: schema, ...values }, null, 2)}\n`;

  const lines = [
    `# yaml-language-server: $schema=${schema}`,
    "# An Alewife machine. A key that is left out takes its default.",
  ];
  let open = "";
  for (const [key, { meaning, allowed }] of CONFIG_KEYS) {
    const path = key.split(".");
    const nested = path.length > 1;
    if (path[0] !== open) lines.push("", ...(nested ? [`${path[0]}:`] : []));
    open = path[0];
    const value = path.reduce<unknown>((group, name) => (group as Values)[name], values);
    const entry = [`# ${meaning}.`, `${path[path.length - 1]}: ${String(value)} # ${allowed}`];
    lines.push(...entry.map((line) => (nested ? `  ${line}` : line)));
  }
  return `${lines.join("\n")}\n`;
}
