/** A bench as Verilog. */

import type { Files } from "../../gen/system/files.js";
import { emitDescribed } from "../../gen/verilog/index.js";
import { type PrintedDesign, summarise } from "../../gen/verilog/printed.js";
import type { Reuse } from "../../gen/verilog/reuse.js";
import { notesCoverage } from "../../hdl/lang/coverage.js";
import { formatWarning } from "../../hdl/lang/diagnostics.js";
import type { Design } from "../../hdl/lang/index.js";
import { addProbes, type Probe } from "../coverage/probes.js";
import type { SimulatedDesign } from "../sim/types.js";
import { type Bench, elaborateBench, type ElaboratedBench } from "./bench.js";
import { NOISE_MODULE } from "./noise.js";
import { withStandIn } from "./stand-ins.js";

export interface EmittedBench extends SimulatedDesign {
  readonly name: string;
  readonly plusargs: Readonly<Record<string, string>>;
  /** Those of the design, as text. */
  readonly warnings: readonly string[];
  /** The Verilog of the modules that it places, without its own. */
  readonly placed: Files;
  readonly printed: PrintedDesign;
  /** If it was elaborated for coverage. Each prints its number here when it is first reached. */
  readonly probes: readonly Probe[];
}

/** The design of every bench, recorded or live, becomes Verilog here. */
export function emitElaborated(
  name: string,
  { design, files: data, plusargs, standIn }: ElaboratedBench & { standIn?: () => Design },
  prefix = "",
  reuse?: Reuse,
): EmittedBench {
  const probes = notesCoverage() ? addProbes(design) : [];
  const { printed, ...emitted } = emitDescribed(design, { prefix, reuse });
  const whole = { ...emitted, hierarchy: summarise(printed) };
  const {
    top,
    files: verilog,
    hierarchy,
  } = standIn ? withStandIn(whole, standIn(), prefix) : whole;
  const own = [`${top}.v`, `${prefix}${NOISE_MODULE}.v`];
  return {
    name,
    top,
    files: new Map([...verilog, ...data]),
    hierarchy,
    plusargs,
    warnings: design.warnings.map(formatWarning),
    placed: new Map([...verilog].filter(([file]) => !own.includes(file))),
    printed,
    probes,
  };
}

export function emitBench(bench: Bench, seed: number, prefix = "", reuse?: Reuse): EmittedBench {
  const { name, standIn } = bench;
  return emitElaborated(name, { ...elaborateBench(bench, seed), standIn }, prefix, reuse);
}
