/** Where this package and its cache are. */

import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";

const compiled = import.meta.filename.endsWith(".js");
const root = path.resolve(import.meta.dirname, compiled ? "../../.." : "../..");

/** A file that ships with the package, named from the package's root. */
export function packageFile(...parts: readonly string[]): string {
  return path.join(root, ...parts);
}

export function packageVersion(): string {
  const text = readFileSync(packageFile("package.json"), "utf8");
  return (JSON.parse(text) as { version: string }).version;
}

/** The value of an environment variable, unless it is unset or empty. */
export function environment(name: string): string | undefined {
  const value = process.env[name];
  return value === "" ? undefined : value;
}

export function cacheDirectory(): string {
  const userCache = environment("XDG_CACHE_HOME") ?? path.join(homedir(), ".cache");
  return path.resolve(environment("ALEWIFE_CACHE") ?? path.join(userCache, "alewife-hdl"));
}
