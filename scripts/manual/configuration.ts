import { readFileSync } from "node:fs";
import { format } from "prettier";
import { CONFIG_KEYS, describeAllowed, describeKey } from "../../gen/config/keys.js";
import { packageFile } from "../../gen/system/locations.js";
import { code, table } from "./markdown.js";

/** The page as it is, with its table of keys made afresh. */
export function configurationPage(): Promise<string> {
  const rows = [...CONFIG_KEYS].map(([path, key]) => [
    code(path),
    String(key.default),
    describeAllowed(key),
    describeKey(path, key),
  ]);
  const text = readFileSync(packageFile("docs", "configuration.md"), "utf8").replace(
    /^\| Key .*\n(\|.*\n)+/m,
    () => `${table(["Key", "Default", "Allowed", "Meaning"], rows)}\n`,
  );
  return format(text, { parser: "markdown" });
}
