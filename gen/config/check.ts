/** Checks a config's value, and says what is wrong in the user's terms. */

import { closest } from "fastest-levenshtein";
import type { z } from "zod";
import { valueAt } from "../../hdl/defs/keys.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { impossibleCombinations } from "./combinations.js";
import { CONFIG_KEYS, describeAllowed } from "./keys.js";
import { ConfigError, quote } from "./problems.js";
import { configSchema } from "./schema.js";

/** Where a key was written, such as `machine.yaml:3`; undefined for one left at its default. */
export type Locate = (path: readonly string[]) => string | undefined;

/** Every key and every group of keys. */
const KNOWN = [
  ...new Set(
    [...CONFIG_KEYS.keys()].flatMap((key) =>
      key.split(".").map((_, depth, path) => path.slice(0, depth + 1).join(".")),
    ),
  ),
];

function keysUnder(path: readonly string[]): string[] {
  return KNOWN.map((key) => key.split("."))
    .filter((parts) => parts.slice(0, -1).join(".") === path.join("."))
    .map((parts) => parts[parts.length - 1]);
}

function nearestKey(path: readonly string[], name: string): string {
  const plain = (text: string): string => text.toLowerCase().replace(/[^a-z.]/g, "");
  const misplaced = KNOWN.find((key) => `.${plain(key)}`.endsWith(`.${plain(name)}`));
  if (misplaced !== undefined) return misplaced;
  const siblings = keysUnder(path);
  const start = plain(name).slice(0, 40);
  const nearest =
    siblings.map(plain).find((key) => start.length > 2 && key.startsWith(start)) ??
    closest(start, siblings.map(plain));
  return [...path, siblings.find((key) => plain(key) === nearest)].join(".");
}

function unknownKey(path: readonly string[], name: string): string {
  const nearest = nearestKey(path, name);
  const nesting = name.includes(".") ? ", written as one key inside the other" : "";
  return (
    `unknown key ${quote([...path, name].join("."))}. Did you mean ${nearest}${nesting}? ` +
    `Allowed here: ${keysUnder(path).join(", ")}`
  );
}

function show(value: unknown): string {
  if (value === null || value === "") return "empty";
  if (typeof value === "string") return quote(value);
  if (typeof value === "number" || typeof value === "boolean") return String(value);
  if (Array.isArray(value)) return "a list";
  return typeof value === "object" ? "a group of keys" : `a ${typeof value}`;
}

function allowedAt(path: readonly string[]): string {
  const key = CONFIG_KEYS.get(path.join("."));
  if (key?.range.kind === "scheme")
    return `${describeAllowed(key)}. Load a scheme of your own with --scheme, or by importing its file`;
  if (key) return describeAllowed(key);
  const keys = keysUnder(path);
  return keys.length > 0 ? `the keys ${keys.join(", ")}` : "text";
}

function badValue(path: readonly string[], value: unknown): string {
  const key = path.join(".");
  return `${key === "" ? "the config" : key} is ${show(value)}. Allowed: ${allowedAt(path)}`;
}

function placed(place: string | undefined, problem: string): string {
  return place === undefined ? problem : `${place}: ${problem}`;
}

function explain(issue: z.core.$ZodIssue, config: unknown, locate: Locate): string[] {
  const path = issue.path.map(String);
  if (issue.code !== "unrecognized_keys") {
    return [placed(locate(path), badValue(path, valueAt(config, path)))];
  }
  return issue.keys.map((name) => placed(locate([...path, name]), unknownKey(path, name)));
}

/** Fills in the defaults of a config and checks it. Throws a {@link ConfigError} of every fault. */
export function checkConfig(config: unknown, locate: Locate = () => undefined): MachineParameters {
  const result = configSchema.safeParse(config);
  if (!result.success) {
    const problems = result.error.issues.flatMap((issue) => explain(issue, config, locate));
    throw new ConfigError([...new Set(problems)]);
  }
  const { $schema, version, ...parameters } = result.data;
  const problems = impossibleCombinations(parameters).map(({ key, problem }) =>
    placed(locate(key.split(".")), `${key} is ${problem}`),
  );
  if (problems.length > 0) throw new ConfigError(problems);
  return parameters;
}
