/** Writes what Verilator needs, beside a design's own Verilog, to run it in partitions. */

import type { PrintedDesign, PrintedModule } from "../../../gen/verilog/printed.js";
import type { Definition } from "../../../hdl/lang/netlist.js";
import type { Partitioning } from "../types.js";
import { WRAPPER } from "./names.js";
import { planPartitions } from "./plan.js";
import { wiringText } from "./wiring.js";
import { stubText, wrapperText } from "./wrappers.js";

/** Cut where few values cross, and most of those come from registers. Any cut gives right results. */
export function partitionDesign(
  design: PrintedDesign,
  isCut: (definition: Definition) => boolean,
): Partitioning {
  const plan = planPartitions(design, isCut);
  const models = plan.partitions.map((partition) => {
    const stubbed = new Set(partition.cuts.map(({ definition }) => definition));
    const stubs = [...stubbed].map((definition) => {
      const module = design.modules.get(definition) as PrintedModule;
      return [`${module.name}.v`, stubText(module)] as const;
    });
    return Object.fromEntries([[`${WRAPPER}.v`, wrapperText(partition)], ...stubs]);
  });
  return { models, wiring: wiringText(plan) };
}
