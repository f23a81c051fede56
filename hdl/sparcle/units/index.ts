/** The execution units that a processor has. */

import type { ExecutionUnit } from "../../defs/execution-unit.js";
import type { CpuParameters } from "../../defs/parameters.js";
import type { ModuleClass } from "../../lang/index.js";
import { type Instruction, INSTRUCTIONS } from "../isa/instructions.js";
import { Divider } from "./divider.js";
import { IterativeMultiplier, ParallelMultiplier } from "./multiplier.js";
import { MultiplyStep } from "./multiply-step.js";

export type UnitClass = ModuleClass<undefined, ExecutionUnit>;

/** An instruction table, and a unit for each name in its `unit` column. */
export interface Repertoire {
  readonly instructions: readonly Instruction[];
  readonly units: Readonly<Record<string, UnitClass>>;
}

export function repertoireOf({ multiplier }: Pick<CpuParameters, "multiplier">): Repertoire {
  return {
    instructions: INSTRUCTIONS,
    units: {
      divider: Divider,
      multiplyStep: MultiplyStep,
      multiplier: multiplier === "parallel" ? ParallelMultiplier : IterativeMultiplier,
    },
  };
}
