/** The processor's figures. They count cycles, so they are the same on any host. */

import path from "node:path";
import { packageFile } from "../../gen/system/locations.js";
import { DEFAULT_PARAMETERS } from "../../hdl/defs/parameters.js";
import { runProgram } from "../../host/run/run-program.js";
import { measureUtilisation, predictedUtilisation } from "../../tb/benches/sparcle/utilisation.js";
import type { Benchmark, Figure } from "./measure.js";

const THREADS = [1, 2, 3, 4];
const LATENCIES = [40, 80, 150, 300];

/** Runs a program of this folder on the default machine, and splits what it prints at commas. */
async function rowsOf(scratch: string, file: string, cflags: string[] = []): Promise<string[][]> {
  const { status, stdout, diagnostics } = await runProgram({
    files: [packageFile("scripts/bench", file)],
    parameters: DEFAULT_PARAMETERS,
    cacheDir: path.join(scratch, "cache"),
    cflags,
  });
  if (status !== 0) throw new Error(`${file} failed: ${diagnostics}`);
  const lines = stdout.toString().trimEnd().split("\n");
  return lines.map((line) => line.split(","));
}

function percent(share: number): string {
  return `${(100 * share).toFixed(0)}%`;
}

export const cyclesPerInstruction: Benchmark = async (scratch) => {
  const rows = await rowsOf(scratch, "kernels.c");
  return rows.map(([name, cycles, instructions]) => ({
    what: `Cycles per instruction, ${name}`,
    value: (Number(cycles) / Number(instructions)).toFixed(2),
  }));
};

/** On the bench's platform, where a miss takes exactly as long as it is told to. */
export const utilisationSweep: Benchmark = async () => {
  const figures: Figure[] = [];
  for (const how of ["hardwareSwitch", "trapSwitch"] as const) {
    for (const run of [12, 25, 50, 100]) {
      const loads = LATENCIES.flatMap((latency) =>
        THREADS.map((threads) => ({ how, run, latency, threads })),
      );
      const measured = await measureUtilisation(DEFAULT_PARAMETERS.cpu, loads);
      const shares = loads.map((load, i) => measured[i] / predictedUtilisation(load));
      figures.push({
        what: `Worst utilisation as a share of APRIL's model: \`${how}\`, runs of ${run}`,
        value: percent(Math.min(...shares)),
        target: "90%",
      });
    }
  }
  return figures;
};

/** On the whole machine. The latency that the model is given is the one that a lone thread sees. */
export const utilisationOnMachine: Benchmark = async (scratch) => {
  const figures: Figure[] = [];
  for (const run of [8, 12, 25, 50]) {
    const measured: number[] = [];
    for (const threads of THREADS) {
      const cflags = [`-DTHREADS=${threads}`, `-DRUN=${run}`];
      const [[cycles, runs]] = await rowsOf(scratch, "contexts.c", cflags);
      measured.push((run * Number(runs)) / Number(cycles));
    }
    const latency = run / measured[0] - run;
    const predicted = THREADS.map((threads) =>
      predictedUtilisation({ how: "hardwareSwitch", threads, run, latency }),
    );
    figures.push({
      what: `Utilisation of 1 to 4 contexts, runs of ${run}, misses of ${latency.toFixed(0)}`,
      value: measured.map(percent).join(", "),
      target: predicted.map(percent).join(", "),
    });
  }
  return figures;
};
