/** From `--vary` to the points of a sweep. */

import { createHash } from "node:crypto";
import { closest } from "fastest-levenshtein";
import { CONFIG_KEYS } from "../../gen/config/keys.js";
import { type ConfigSource, loadConfig } from "../../gen/config/load.js";
import { ConfigError } from "../../gen/config/problems.js";
import { UsageError } from "../../gen/system/errors.js";
import { splitWords } from "../../gen/system/words.js";
import { withoutOptionalDefaults } from "../../hdl/defs/keys.js";
import { KEYS, type MachineParameters } from "../../hdl/defs/parameters.js";
import type { Simulator } from "../../tb/sim/types.js";

/** Besides the config's keys, a sweep can vary the compiler's flags. */
const FLAGS_KEY = "cflags";
const MOST_POINTS = 100_000;

export interface Sweep {
  readonly files: readonly string[];
  readonly config: ConfigSource;
  /** Each is `key=a,b,c`. */
  readonly vary: readonly string[];
  readonly cflags: readonly string[];
  readonly simulator?: Simulator;
  readonly maxCycles?: number;
  /** What `main` gets. */
  readonly args?: readonly string[];
}

export interface Point {
  /** The same for the same run in any sweep, so that a wider sweep reuses a narrower one's. */
  readonly id: string;
  readonly values: Readonly<Record<string, string>>;
  readonly cflags: readonly string[];
  /** Or why the config is refused. */
  readonly parameters: MachineParameters | ConfigError;
}

export interface Plan {
  readonly sweep: Sweep;
  readonly varied: Readonly<Record<string, readonly string[]>>;
  readonly points: readonly Point[];
}

export function digest(...parts: readonly (string | Uint8Array)[]): string {
  return parts
    .reduce((hash, part) => hash.update(part).update("\0"), createHash("sha256"))
    .digest("hex")
    .slice(0, 20);
}

function readVariations(vary: readonly string[]): Record<string, string[]> {
  const known = [...CONFIG_KEYS.keys(), FLAGS_KEY];
  const varied: Record<string, string[]> = {};
  for (const text of vary) {
    const [, key = "", list = ""] = /^\s*([^=]*?)\s*=(.*)$/s.exec(text) ?? [];
    const place = `--vary ${JSON.stringify(text)}`;
    const values = list.split(",").map((value) => value.trim());
    if (key === "" || (key !== FLAGS_KEY && values.includes("")))
      throw new UsageError(`${place}: expected key=a,b,c`);
    if (!known.includes(key))
      throw new UsageError(`${place}: unknown key. Did you mean ${closest(key, known)}?`);
    if (key in varied)
      throw new UsageError(`${place}: ${key} is varied twice. Give all its values at once`);
    varied[key] = [...new Set(values)];
  }
  const count = Object.values(varied).reduce((product, { length }) => product * length, 1);
  if (count > MOST_POINTS)
    throw new UsageError(`the sweep has ${count} points. Allowed: at most ${MOST_POINTS}`);
  return varied;
}

/** It names the point's file, so it must stay the same in later releases. */
export function identify(
  { files, simulator = "verilator", maxCycles, args = [] }: Omit<Sweep, "config" | "vary">,
  cflags: readonly string[],
  parameters: MachineParameters | ConfigError,
): string {
  if (parameters instanceof ConfigError) return digest(parameters.message);
  const machine = withoutOptionalDefaults(KEYS, parameters);
  const run = JSON.stringify([files, cflags, machine, simulator, maxCycles]);
  return digest(run, ...args);
}

/** A point's flags: the sweep's, and then those that it varies. */
export function flagsOf(common: readonly string[], values: Point["values"]): string[] {
  const { [FLAGS_KEY]: flags = "" } = values;
  return [...common, ...splitWords(flags, `--vary ${FLAGS_KEY}: ${flags}`)];
}

async function makePoint(sweep: Sweep, values: Record<string, string>): Promise<Point> {
  const { config, cflags: common } = sweep;
  const { [FLAGS_KEY]: flags, ...keys } = values;
  const cflags = flagsOf(common, values);
  const set = [
    ...(config.set ?? []),
    ...Object.entries(keys).map(([key, value]) => `${key}=${value}`),
  ];
  const parameters = await loadConfig({ file: config.file, set }).catch((error: unknown) => {
    if (error instanceof ConfigError) return error;
    throw error;
  });
  return {
    id: identify(sweep, cflags, parameters),
    values,
    cflags,
    parameters,
  };
}

/** The last key varies fastest. If every point is refused, so is the sweep. */
export async function planSweep(sweep: Sweep): Promise<Plan> {
  const varied = readVariations(sweep.vary);
  const combinations = Object.entries(varied).reduce<Record<string, string>[]>(
    (sofar, [key, values]) =>
      sofar.flatMap((each) => values.map((value) => ({ ...each, [key]: value }))),
    [{}],
  );
  const points: Point[] = [];
  for (const values of combinations) points.push(await makePoint(sweep, values));
  const refusals = points.flatMap(({ parameters }) =>
    parameters instanceof ConfigError ? [parameters] : [],
  );
  if (refusals.length === points.length) throw refusals[0];
  return { sweep, varied, points };
}
