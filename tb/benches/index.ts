/** The benches that `generate` writes and `test` runs. */

import type { MachineParameters } from "../../hdl/defs/parameters.js";
import type { Bench } from "../lang/index.js";
import { bridgeBench } from "./bridge/index.js";
import { cmmuBench } from "./cmmu/alone/index.js";
import { directedCmmuBench } from "./cmmu/directed/index.js";
import { devicesBench } from "./devices/index.js";
import { guardBench } from "./guards/index.js";
import { homeBench } from "./home/index.js";
import { libraryBenches } from "./lib/index.js";
import { wholeBenches } from "./machine/index.js";
import { memoriesBench } from "./memories/index.js";
import { messagesBench } from "./messages/index.js";
import { loneRouterBench } from "./router/alone.js";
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
  homeBench,
  directedCmmuBench,
  cmmuBench,
  messagesBench,
  devicesBench,
  memoriesBench,
  bridgeBench,
  loneRouterBench,
  routerBench,
  wholeBenches,
];

export function machineBenches(parameters: MachineParameters): Bench[] {
  return BLOCKS.flatMap((benches) => benches(parameters));
}
