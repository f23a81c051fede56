/** What a point was run with. It is stored with the figures, which outlive the command. */

import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { directoryBits } from "../../hdl/cmmu/directory/layouts/index.js";
import { AddressSpace } from "../../hdl/defs/address-space.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { flagsOf, identify, type Point, type Sweep } from "./plan.js";

const SIMULATORS = ["verilator", "icarus"] as const;
const Words = z.array(z.string());
const Config = z.custom<MachineParameters>((value) => typeof value === "object" && value !== null);

export const Settings = z.object({
  values: z.record(z.string(), z.string()),
  files: Words,
  args: Words,
  cflags: Words,
  simulator: z.enum(SIMULATORS),
  maxCycles: z.number().optional(),
  config: Config,
  /** Kept, because the config may name a scheme that a later command does not load. */
  directoryBitsPerLine: z.number().optional(),
});
export type Settings = z.infer<typeof Settings>;

export function directoryBitsPerLine(config: MachineParameters): number {
  return directoryBits(config).total / new AddressSpace(config).sharedLines;
}

export function settingsOf(
  { files, args = [], simulator = "verilator", maxCycles }: Sweep,
  { values, cflags }: Point,
  config: MachineParameters,
): Settings {
  return {
    values,
    files: [...files],
    args: [...args],
    cflags: [...cflags],
    simulator,
    maxCycles,
    config,
    directoryBitsPerLine: directoryBitsPerLine(config),
  };
}

/** Each setting under the name that a user knows it by; a config's by their dotted keys. */
function flatten({ config, values, directoryBitsPerLine, ...run }: Settings): Map<string, unknown> {
  const leaves = (group: object, prefix: string): [string, unknown][] =>
    Object.entries(group).flatMap(([key, value]: [string, unknown]) =>
      typeof value === "object" && value !== null && !Array.isArray(value)
        ? leaves(value, `${prefix}${key}.`)
        : [[prefix + key, value]],
    );
  return new Map(leaves({ ...run, maxCycles: run.maxCycles, ...config }, ""));
}

/** The settings of `earlier` that differ from the present ones, as in `files=["a.c"] nodes=2`. */
export function differences(earlier: Settings, present: Settings): string {
  const now = flatten(present);
  const changed = [...flatten(earlier)]
    .filter(([key, value]) => !isDeepStrictEqual(value, now.get(key)))
    .map(([key, value]) => `${key}=${value === undefined ? "default" : JSON.stringify(value)}`);
  return changed.join(" ") || "another config";
}

const StoredResults = z.object({
  files: Words,
  args: Words.default([]),
  cflags: Words,
  simulator: Settings.shape.simulator.optional(),
  maxCycles: Settings.shape.maxCycles,
  points: z.array(
    z.object({
      values: Settings.shape.values,
      config: Config.optional(),
      measuredWith: z.string().optional(),
      measures: z.object({ directoryBitsPerLine: z.number().optional() }).optional(),
    }),
  ),
  others: z.array(z.object({ id: z.string(), settings: Settings.optional() })).default([]),
});

/**
 * The settings that a results.json tells of, by point. Release 0.1.0 stored them nowhere else, and
 * left out the simulator and the cycle limit. Those are guessed: a wrong guess names no record.
 */
export function settingsIn(results: unknown, present: Sweep): Map<string, Settings> {
  const known = new Map<string, Settings>();
  const stored = StoredResults.safeParse(results).data;
  if (stored === undefined) return known;
  const { files, args, points, others } = stored;
  for (const { id, settings } of others) if (settings) known.set(id, settings);
  const guesses = (stored.simulator ? [stored.simulator] : SIMULATORS).flatMap((simulator) =>
    [...new Set([stored.maxCycles, present.maxCycles])].map((maxCycles) => ({
      simulator,
      maxCycles,
    })),
  );
  for (const { values, config, measures, measuredWith } of points) {
    if (config === undefined) continue;
    const cflags = flagsOf(stored.cflags, values);
    const storage = measuredWith === undefined ? measures : undefined;
    for (const guess of guesses) {
      const settings = { values, files, args, cflags, ...guess, config, ...storage };
      known.set(identify(settings, cflags, config), settings);
    }
  }
  return known;
}
