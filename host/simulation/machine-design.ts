/** The Verilog of a machine in its harness. */

import { withoutIgnoredKeys } from "../../gen/config/keys.js";
import { MODULE_PREFIX } from "../../gen/system/layout.js";
import { emitDescribed } from "../../gen/verilog/index.js";
import { summarise } from "../../gen/verilog/printed.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { elaborate } from "../../hdl/lang/index.js";
import { partitionDesign } from "../../tb/sim/partition/index.js";
import type { SimulatedDesign } from "../../tb/sim/types.js";
import { Harness } from "./harness.js";

/** A node is compiled once for all. A router is cut from it because it is often idle. */
const PARTITIONS = ["node", "router"];

export function machineDesign(parameters: MachineParameters): SimulatedDesign {
  const design = elaborate(Harness, withoutIgnoredKeys(parameters));
  const { top, files, printed } = emitDescribed(design, { prefix: MODULE_PREFIX });
  return {
    top,
    files,
    hierarchy: summarise(printed),
    partitioning: partitionDesign(printed, ({ name }) => PARTITIONS.includes(name)),
    interruptible: true,
  };
}
