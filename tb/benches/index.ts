/** The benches that `generate` writes and `test` runs. */

import type { MachineParameters } from "../../hdl/defs/parameters.js";
import type { Bench } from "../lang/index.js";
import { cmmuBench } from "./cmmu/random.js";
import { devicesBench } from "./devices/index.js";
import { guardBench } from "./guards/index.js";
import { libraryBenches } from "./lib/index.js";
import { machineBench } from "./machine/index.js";
import { messagesBench } from "./messages/index.js";
import { routerBench } from "./router/index.js";
import { sparcleBenches } from "./sparcle/index.js";
import { ucuBenches } from "./ucu/index.js";

/**
 * One row for each block. A bench must pass for every config that is accepted, and be quick to
 * build however many nodes there are.
 */
const BLOCKS: readonly ((parameters: MachineParameters) => Bench | readonly Bench[])[] = [
  libraryBenches,
  sparcleBenches,
  guardBench,
  ucuBenches,
  cmmuBench,
  messagesBench,
  devicesBench,
  routerBench,
  machineBench,
];

export function machineBenches(parameters: MachineParameters): Bench[] {
  return BLOCKS.flatMap((benches) => benches(parameters));
}
