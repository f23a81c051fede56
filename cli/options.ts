/** Options that several commands take. */

import type { Options } from "yargs";
import { UsageError } from "../gen/system/errors.js";
import { splitWords } from "../gen/system/words.js";
import type { MachineParameters } from "../hdl/defs/parameters.js";
import type { BoardOptions } from "../host/board/board.js";
import { SIMULATORS, type Simulator } from "../tb/sim/types.js";
import { noteUnusedSchemes } from "./schemes.js";

const DEFAULT_CONFIGS = ["yaml", "yml", "json"].map((ending) => `alewife.config.${ending}`);

type Given = string | string[];
type Parsed<T> = Options & { readonly coerce: (given: Given) => T };

/** An option with one value. If it is repeated, the last wins. */
function single<T>(describe: string, parse: (text: string) => T): Parsed<T> {
  const coerce = (given: Given): T => parse([given].flat().at(-1) ?? "");
  return { describe, type: "string", nargs: 1, coerce };
}

export function repeatable(describe: string): Parsed<string[]> {
  return { describe, type: "string", nargs: 1, coerce: (given: Given) => [given].flat() };
}

export function named(option: string, describe: string): Parsed<string> {
  return single(describe, (text) => {
    if (text === "" || text.startsWith("--")) throw new UsageError(`--${option} needs a value`);
    return text;
  });
}

export function verilogName(option: string, describe: string): Parsed<string> {
  return single(describe, (text) => {
    if (/^[A-Za-z_]\w*$/.test(text)) return text;
    throw new UsageError(
      `--${option} is ${JSON.stringify(text)}. Allowed: letters, digits and _, with no digit first`,
    );
  });
}

export function wholeNumber(option: string, least: number, describe: string): Parsed<number> {
  return single(describe, (text) => {
    const value = text.trim() === "" ? NaN : Number(text.replaceAll("_", ""));
    if (Number.isSafeInteger(value) && value >= least) return value;
    throw new UsageError(
      `--${option} is "${text}". Allowed: a whole number from ${least} to 2^53 - 1`,
    );
  });
}

export const simulatorOption = single("verilator (the default) or icarus", (text): Simulator => {
  const simulator = SIMULATORS.find((name) => name === text.toLowerCase());
  if (simulator !== undefined) return simulator;
  throw new UsageError(`--sim is "${text}". Allowed: ${SIMULATORS.join(" or ")}`);
});

export const seedOption = wholeNumber(
  "seed",
  0,
  "Chooses the benches' random stimulus (default 1)",
);
export const setOption = repeatable("Overrides a config key: key.path=value");

/** Its files are loaded before any command starts. */
export const schemeOption = repeatable("A TypeScript file that adds a directory scheme");

export const machineOptions = {
  config: named("config", "YAML or JSON (default: alewife.config.* here, if there is one)"),
  set: setOption,
  scheme: schemeOption,
};

export interface MachineArguments {
  readonly config?: string;
  readonly set?: string[];
  readonly scheme?: string[];
}

/** The files that a command was told to read. */
export function inputFiles(
  files: readonly string[],
  { config, scheme = [] }: MachineArguments,
): string[] {
  return [...files, ...scheme, ...(config === undefined ? DEFAULT_CONFIGS : [config])];
}

export async function loadMachine({ config, set }: MachineArguments): Promise<MachineParameters> {
  const { findConfig, loadConfig } = await import("../gen/config/load.js");
  const machine = await loadConfig({ file: config ?? (await findConfig(".")), set });
  noteUnusedSchemes([machine]);
  return machine;
}

export const portOptions = {
  port: named("port", "The board's serial device, such as /dev/ttyUSB0"),
  baud: { ...wholeNumber("baud", 1, "Its speed (default 1000000)"), implies: "port" },
  timeout: {
    ...wholeNumber("timeout", 1, "Seconds to wait for each of its replies (default 10)"),
    implies: "port",
  },
};

export interface PortArguments {
  readonly port?: string;
  readonly baud?: number;
  readonly timeout?: number;
}

export function boardOf({ port = "", baud, timeout }: PortArguments): BoardOptions {
  return { port, baud, timeoutSeconds: timeout };
}

export const programOptions = {
  ...machineOptions,
  sim: simulatorOption,
  cflags: repeatable("Compiler flags, which come after the default ones"),
  "max-cycles": wholeNumber("max-cycles", 1, "Stop after this many cycles, with status 124"),
};

export interface ProgramArguments extends MachineArguments {
  readonly files: string[];
  /** The program's own arguments. */
  readonly "--"?: string[];
  readonly sim?: Simulator;
  readonly cflags?: string[];
  readonly "max-cycles"?: number;
}

export function compilerFlags({ cflags = [] }: Pick<ProgramArguments, "cflags">): string[] {
  return cflags.flatMap((text) => splitWords(text, "--cflags"));
}
