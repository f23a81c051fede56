/** A bench as Verilog. */

import { emitVerilog } from "../../gen/verilog/index.js";
import type { Reuse } from "../../gen/verilog/reuse.js";
import { formatWarning } from "../../hdl/lang/diagnostics.js";
import type { SimulatedDesign } from "../sim/types.js";
import { type Bench, elaborateBench } from "./bench.js";
import { withStandIn } from "./stand-ins.js";

export interface EmittedBench extends SimulatedDesign {
  readonly name: string;
  readonly plusargs: Readonly<Record<string, string>>;
  /** Those of the design, as text. */
  readonly warnings: readonly string[];
}

export function emitBench(bench: Bench, seed: number, prefix = "", reuse?: Reuse): EmittedBench {
  const { design, files: data, plusargs } = elaborateBench(bench, seed);
  const whole = emitVerilog(design, { prefix, reuse });
  const verilog = bench.standIn ? withStandIn(whole, bench.standIn(), prefix) : whole;
  const files = new Map([...verilog.files, ...data]);
  const warnings = design.warnings.map(formatWarning);
  return { ...verilog, name: bench.name, files, plusargs, warnings };
}
