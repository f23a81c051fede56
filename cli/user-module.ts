/** A user's module, as the command line names it: a file, a class and parameters. */

import { UsageError } from "../gen/system/errors.js";
import { formatWarning } from "../hdl/lang/diagnostics.js";
import type { Design, ModuleClass, ResetStyle } from "../hdl/lang/index.js";
import { named, repeatable } from "./options.js";
import { note } from "./terminal.js";
import { importUserFile } from "./user-code.js";

export const moduleOptions = {
  top: named("top", "The exported class, if the file has several"),
  param: repeatable("A parameter of the class: key=value"),
  reset: {
    ...named("reset", "How the reset port acts (default: sync)"),
    choices: ["sync", "async", "none"],
  },
};

export interface ModuleArguments {
  readonly top?: string;
  readonly param?: string[];
  readonly reset?: ResetStyle;
}

type Parameters = Record<string, unknown>;

/** JSON if it is JSON, a number in any of JavaScript's notations, and otherwise text. */
function parseValue(text: string): unknown {
  if (/^(\d+|0x[\da-f]+|0b[01]+)n?$/i.test(text)) {
    const exact = BigInt(text.replace(/n$/i, ""));
    return text.endsWith("n") || exact > Number.MAX_SAFE_INTEGER ? exact : Number(exact);
  }
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function parseParameters(settings: readonly string[]): Parameters {
  const parameters: Parameters = {};
  for (const setting of settings) {
    const match = /^((?:[A-Za-z]\w*\.)*)([A-Za-z]\w*)=(.*)$/s.exec(setting);
    if (!match) throw new UsageError(`--param "${setting}": expected key=value, such as width=8`);
    let group = parameters;
    for (const name of match[1].split(".").slice(0, -1)) {
      if (!Object.hasOwn(group, name) || !(group[name] instanceof Object)) group[name] = {};
      group = group[name] as Parameters;
    }
    group[match[2]] = parseValue(match[3]);
  }
  return parameters;
}

export async function exportedModules(file: string): Promise<[string, ModuleClass<Parameters>][]> {
  const { BlackBox, Module } = await import("../hdl/lang/index.js");
  return Object.entries(await importUserFile(file)).filter(
    (entry): entry is [string, ModuleClass<Parameters>] =>
      typeof entry[1] === "function" &&
      entry[1].prototype instanceof Module &&
      !(entry[1].prototype instanceof BlackBox),
  );
}

async function findTop(file: string, top?: string): Promise<ModuleClass<Parameters>> {
  const modules = await exportedModules(file);
  if (modules.length === 0) throw new UsageError(`${file} exports no class that extends Module`);
  const wanted = modules.filter(
    ([name, Class]) => top === undefined || [name, Class.name].includes(top),
  );
  if (new Set(wanted.map(([, Class]) => Class)).size === 1) return wanted[0][1];
  const problem = top === undefined ? "choose a module with --top" : `--top is "${top}"`;
  throw new UsageError(`${problem}. ${file} exports: ${modules.map(([name]) => name).join(", ")}`);
}

/** A copy of `group` that adds to `unread` each of its dotted keys, and removes it when it is read. */
function watched(group: Parameters, unread: Set<string>, prefix = ""): Parameters {
  const copy: Parameters = {};
  for (const [name, given] of Object.entries(group)) {
    const key = prefix + name;
    const isGroup = given instanceof Object && !Array.isArray(given);
    unread.add(key);
    let value = isGroup ? watched(given as Parameters, unread, `${key}.`) : given;
    Object.defineProperty(copy, name, {
      enumerable: true,
      configurable: true,
      get: () => (unread.delete(key), value),
      set: (next: unknown) => (value = next),
    });
  }
  return copy;
}

/**
 * Loads the module and gives it to `build`, which elaborates it. Then prints its warnings,
 * and one for each parameter that was never read.
 * Copying `params`, or passing it whole to an instance, counts as reading it all.
 */
export async function withUserModule<T extends { readonly design: Design }>(
  file: string,
  { top, param = [] }: ModuleArguments,
  build: (Top: ModuleClass<Parameters>, parameters: Parameters) => T,
): Promise<T> {
  const unread = new Set<string>();
  const parameters = watched(parseParameters(param), unread);
  const keys = [...unread];
  const Top = await findTop(file, top);
  let started = false;
  const Watched = new Proxy(Top, {
    construct(Class, [params]: [Parameters]) {
      // The elaborator has read them all by now, to name the definition.
      if (!started) for (const key of keys) unread.add(key);
      started = true;
      return new Class(params);
    },
  });
  const built = build(Watched, parameters);
  for (const warning of built.design.warnings) note(`alewife: ${formatWarning(warning)}`);
  for (const key of unread) {
    const isInnermost = !keys.some((other) => other.startsWith(`${key}.`));
    if (isInnermost) note(`alewife: warning: ${Top.name} never reads the parameter "${key}"`);
  }
  return built;
}
