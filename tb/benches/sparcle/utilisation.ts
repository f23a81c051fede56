/** Measures how busy the processor stays when every run of instructions ends in a remote miss. */

import type { CpuParameters } from "../../../hdl/defs/parameters.js";
import { runBench } from "../../lang/index.js";
import { type Case, directedTrial, enable, park, store, upTo } from "./directed/frame.js";
import { programBench } from "./program-bench.js";

export interface Load {
  readonly how: "hardwareSwitch" | "trapSwitch";
  readonly threads: number;
  /** Useful cycles between misses. */
  readonly run: number;
  /** The cycles that a miss stalls a lone thread. */
  readonly latency: number;
}

const SWITCH_CYCLES = { hardwareSwitch: 4, trapSwitch: 9 };
const RUNS = 200;
const LOOP_INSTRUCTIONS = 6;

/** APRIL's model (Agarwal et al. 1990, section 8): the threads either fill a wait or saturate. */
export function predictedUtilisation({ how, threads, run, latency }: Load): number {
  return Math.min((threads * run) / (run + latency), run / (run + SWITCH_CYCLES[how]));
}

/** Each thread counts its runs. When the first has made enough, it prints the cycles and the sum. */
function caseOf({ how, threads, run, latency }: Load): Case {
  const others = upTo(threads).slice(1);
  const switching = threads > 1 ? enable(how, "switchBlocking") : "";
  const source = `${others.map((context) => park(context, "@thread", "supervisor")).join(";")}
    ${store(latency - 1, "LATENCY")}; ${upTo(threads)
      .map((n) => `st %g0, [%g7 + ${4 * n}]`)
      .join(";")}
    ${switching}; ld [CYCLES], %g4
    @thread: rd %ctx, %g3; sll %g3, 2, %g2; mov 0, %g1; cmp %g3, 0; be .+12; mov ${RUNS}, %g5
      mov -1, %g5
    @run: ld [%g6], %g0; ${"nop;".repeat(run - LOOP_INSTRUCTIONS)}
      add %g1, 1, %g1; cmp %g1, %g5; st %g1, [%g7 + %g2]; bne @run; nop
    ld [CYCLES], %g5; sub %g5, %g4, %g4; st %g4, [PRINT]
    ${others.map((n) => `ld [%g7 + ${4 * n}], %g2; add %g1, %g2, %g1`).join(";")}; st %g1, [PRINT]`;
  return { name: "utilisation", source, expected: [] };
}

/** The share of cycles that are useful, under each load. */
export async function measureUtilisation(
  cpu: CpuParameters,
  loads: readonly Load[],
): Promise<number[]> {
  const slowest = loads.map(({ threads, run, latency }) => RUNS * threads * (run + latency));
  const cycleLimit = 2 * slowest.reduce((sum, cycles) => sum + cycles);
  const trial = { ...directedTrial(loads.map(caseOf)), cycleLimit };
  const { lines } = await runBench(programBench("sparcle", cpu, () => trial));
  return loads.map(({ run }, i) => (run * Number(lines[2 * i + 1])) / Number(lines[2 * i]));
}
