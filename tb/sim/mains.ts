/** The two programs that drive a design's clock and reset, one for each simulator. */

import { readFileSync } from "node:fs";
import { packageFile } from "../../gen/system/locations.js";
import type { SimulatedDesign } from "./types.js";

export const VERILATOR_MAIN = "verilator_main.cpp";
export const ICARUS_MAIN = "icarus_main.v";

/** The line that both print when `+sim_max_cycles` ends a run. */
export const CYCLE_LIMIT_LINE = "SIMULATION CYCLE LIMIT";

export function mainText(name: typeof VERILATOR_MAIN | typeof ICARUS_MAIN): string {
  return readFileSync(packageFile("tb/sim", name), "utf8");
}

/** They raise the input `interrupted` once this file is in the folder that they run in. */
export const INTERRUPT_FILE = "interrupt";

export function mainFor(
  { interruptible, mains }: SimulatedDesign,
  name: typeof VERILATOR_MAIN | typeof ICARUS_MAIN,
): string {
  const define = name === ICARUS_MAIN ? "`define" : "#define";
  return (
    (interruptible === true ? `${define} SIM_INTERRUPTIBLE\n` : "") +
    (mains?.[name] ?? mainText(name))
  );
}

export const RESET_CYCLES = 4;
export const CYCLE_TIME = 10;

/** Gives a failed assertion's time as a cycle, and its instance path from the top module down. */
export function tidyAssertion(line: string): string {
  return line.replace(/ at time (\d+) in (?:TOP\.\w+|icarus_main\.top)/, (_, time: string) => {
    return ` in cycle ${Math.floor(Number(time) / CYCLE_TIME) - RESET_CYCLES} at top`;
  });
}
