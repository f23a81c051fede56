/** The benches of a whole node and of the whole machine. */

import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import type { Bench } from "../../lang/index.js";
import { nodeBench } from "./node.js";
import { programBench } from "./program.js";
import { wiringBench } from "./wiring.js";

/** A larger machine takes too long to build with its real nodes. */
const MOST_REAL_NODES = 16;

export function wholeBenches(machine: MachineParameters): Bench[] {
  return machine.nodes > MOST_REAL_NODES
    ? [nodeBench(machine), wiringBench("machine", machine)]
    : [nodeBench(machine), wiringBench("machine-wiring", machine), programBench(machine)];
}
