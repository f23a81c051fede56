/** The processor's benches. */

import { XCTL } from "../../../hdl/defs/control-registers.js";
import type { CpuParameters, MachineParameters } from "../../../hdl/defs/parameters.js";
import type { Image } from "../../../hdl/sparcle/isa/assembler.js";
import { repertoireOf } from "../../../hdl/sparcle/units/index.js";
import type { Bench, Random } from "../../lang/index.js";
import { runModel } from "../../model/sparcle/processor.js";
import { ARITHMETIC_CASES } from "./directed/arithmetic.js";
import { contextCases } from "./directed/contexts.js";
import { type Case, directedTrial } from "./directed/frame.js";
import { repertoireCases } from "./directed/repertoire.js";
import { stackLimitCases } from "./directed/stack-limits.js";
import { SYNCHRONISATION_CASES } from "./directed/synchronisation.js";
import { timingCases } from "./directed/timing.js";
import { TRAP_CASES } from "./directed/traps.js";
import { programBench, type Trial } from "./program-bench.js";
import { privilegedProgram } from "./programs/privileged.js";
import { threadProgram } from "./programs/threads.js";
import { unitsBench } from "./units.js";

export const EVERY_DISTURBANCE = { stalls: true, faults: true, interrupts: true };

export function directedCases(cpu: CpuParameters): Case[] {
  return [
    ...TRAP_CASES,
    ...ARITHMETIC_CASES,
    ...repertoireCases(cpu),
    ...SYNCHRONISATION_CASES,
    ...contextCases(cpu),
    ...stackLimitCases(cpu),
    ...timingCases(cpu),
  ];
}

/** A trial that expects what the reference model sends. */
export function modelled(
  { words }: Image,
  cpu: CpuParameters,
  disturbances?: Trial["disturbances"],
): Trial {
  return { words, expected: runModel(words, cpu), disturbances };
}

function threads(cpu: CpuParameters, random: Random): Trial {
  const { contexts, windows } = cpu;
  const switches = random.pick([XCTL.hardwareSwitch, XCTL.trapSwitch]);
  const program = threadProgram({
    seed: random.below(2 ** 32),
    threads: contexts,
    length: Math.ceil(240 / contexts),
    windows,
    extensions: true,
    xctl: XCTL.opcodes | XCTL.futureVectors | XCTL.switchBlocking | switches,
    target: "platform",
  });
  return modelled(program, cpu, EVERY_DISTURBANCE);
}

function privileged(cpu: CpuParameters, random: Random): Trial {
  const seed = random.below(2 ** 32);
  const program = privilegedProgram({ ...cpu, seed, length: 400, target: "platform" });
  return modelled(program, cpu, { stalls: true });
}

export function sparcleBenches({ cpu }: MachineParameters): Bench[] {
  return [
    programBench("sparcle-directed", cpu, () => directedTrial(directedCases(cpu))),
    programBench("sparcle-threads", cpu, (random) => threads(cpu, random)),
    programBench("sparcle-privileged", cpu, (random) => privileged(cpu, random)),
    unitsBench(repertoireOf(cpu)),
  ];
}
