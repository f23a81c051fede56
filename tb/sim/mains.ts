/** The two programs that drive a design's clock and reset, one for each simulator. */

import { readFileSync } from "node:fs";
import { packageFile } from "../../gen/system/locations.js";

export const VERILATOR_MAIN = "verilator_main.cpp";
export const ICARUS_MAIN = "icarus_main.v";

/** The line that both print when `+sim_max_cycles` ends a run. */
export const CYCLE_LIMIT_LINE = "SIMULATION CYCLE LIMIT";

export function mainText(name: typeof VERILATOR_MAIN | typeof ICARUS_MAIN): string {
  return readFileSync(packageFile("tb/sim", name), "utf8");
}
