/** What the tools ask of a config's keys: their values, their words, and when they are ignored. */

import { directorySchemes, schemeOf } from "../../hdl/cmmu/directory/schemes/index.js";
import type { DirectoryScheme } from "../../hdl/cmmu/directory/schemes/scheme.js";
import { listKeys, mapKeys, valueAt, whole } from "../../hdl/defs/keys.js";
import type { Key, KeyRange } from "../../hdl/defs/keys.js";
import { type KeyName, KEYS, type MachineParameters } from "../../hdl/defs/parameters.js";

const CONFIG_VERSION = 1;

/** A config has a machine's keys, and one of its own. */
export const FILE_KEYS = {
  version: whole(1, CONFIG_VERSION, {
    default: CONFIG_VERSION,
    meaning: "The version of this file's format",
  }),
  ...KEYS,
};

/** Every key that takes a value, by its dotted path. */
export const CONFIG_KEYS: ReadonlyMap<string, Key> = new Map(listKeys(FILE_KEYS));

/** Numbers come in rising order. */
export function allowedValues(range: KeyRange): readonly (string | number | boolean)[] {
  switch (range.kind) {
    case "whole":
      return Array.from({ length: range.most - range.least + 1 }, (_, i) => range.least + i);
    case "powerOfTwo": {
      const powers = Array.from({ length: Math.log2(range.most) + 1 }, (_, i) => 2 ** i);
      return [0, ...powers].filter((size) => size >= range.least);
    }
    case "oneOf":
      return range.values;
    case "flag":
      return [true, false];
    case "scheme":
      return directorySchemes().map(({ name }) => name);
  }
}

export function leastValue(path: KeyName): number {
  const key = CONFIG_KEYS.get(path);
  return key === undefined ? NaN : Number(allowedValues(key.range)[0]);
}

function listed(items: readonly unknown[], conjunction: string): string {
  return items.join(", ").replace(/, (?=[^,]*$)/, ` ${conjunction} `);
}

export function describeAllowed({ range }: Key): string {
  if (range.kind === "whole" && range.least < range.most)
    return `a whole number from ${range.least} to ${range.most}`;
  if (range.kind !== "powerOfTwo") return listed(allowedValues(range), "or");
  const zero = range.least === 0 ? "0, or " : "";
  return `${zero}a power of two from ${Math.max(1, range.least)} to ${range.most}`;
}

function reads(scheme: DirectoryScheme, path: string): boolean {
  return scheme.reads.some((name) => `directory.${name}` === path);
}

/** Whether a key makes no difference to this machine. */
export function isIgnored(machine: MachineParameters, path: string): boolean {
  const { forScheme = false, onlyWith } = CONFIG_KEYS.get(path) ?? {};
  if (forScheme && !reads(schemeOf(machine), path)) return true;
  if (onlyWith === undefined) return false;
  const value = valueAt(machine, onlyWith.key) ?? CONFIG_KEYS.get(onlyWith.key)?.default;
  const enabled = onlyWith.is === undefined ? Boolean(value) : value === onlyWith.is;
  return !enabled || isIgnored(machine, onlyWith.key);
}

/** Resets the keys that make no difference to this machine, so that equal machines have equal text. */
export function withoutIgnoredKeys(machine: MachineParameters): MachineParameters {
  return mapKeys(KEYS, (key, path) =>
    isIgnored(machine, path) ? key.default : (valueAt(machine, path) ?? key.default),
  ) as MachineParameters;
}

function whenIgnored(path: string, { forScheme, onlyWith }: Key): string | undefined {
  if (onlyWith) {
    const { key, is } = onlyWith;
    if (is !== undefined) return `unless ${key} is ${String(is)}`;
    return `if ${key} is ${CONFIG_KEYS.get(key)?.range.kind === "flag" ? "false" : "0"}`;
  }
  if (!forScheme) return undefined;
  const [readers, others] = [true, false].map((wanted) =>
    directorySchemes()
      .filter((scheme) => reads(scheme, path) === wanted)
      .map(({ name }) => name),
  );
  return readers.length < others.length
    ? `by every scheme but ${listed(readers, "and")}`
    : `by ${listed(others, "and")}`;
}

/** What a key means, and when it is ignored. It has no full stop. */
export function describeKey(path: string, key: Key): string {
  const ignored = whenIgnored(path, key);
  return ignored === undefined ? key.meaning : `${key.meaning}. Ignored ${ignored}`;
}
