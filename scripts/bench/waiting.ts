/** Compares the waiting algorithms, in cycles, on the default machine with no time slices. */

import path from "node:path";
import fs from "fs-extra";
import { DEFAULT_PARAMETERS } from "../../hdl/defs/parameters.js";
import { runProgram } from "../../host/run/run-program.js";
import { type Benchmark, example, type Figure } from "./measure.js";

const ALGORITHMS = ["spin", "switch-spin", "switch-block", "block", "two-phase"];

/** Several times what any run that ends takes. A spinner that starves a loaded thread is no hang. */
const MOST_CYCLES = 1_000_000;

const WORKLOADS = [
  {
    what: "Wavefront, 3 threads a node",
    file: "wavefront.c",
    cflags: ["-DROWS=12", "-DCOLUMNS=200"],
  },
  { what: "Wavefront, 12 threads a node", file: "wavefront.c", cflags: ["-DROWS=48"] },
  { what: "Ring, 3 threads a node", file: "ring.c", cflags: ["-DTHREADS=3"] },
  { what: "Ring, 8 threads a node", file: "ring.c", cflags: ["-DTHREADS=8"] },
  { what: "Fibonacci", file: "fibonacci.c", cflags: ["-DN=22", "-DGRAIN=10"] },
];

async function writeOptions(scratch: string, algorithm: string): Promise<string> {
  const file = path.join(scratch, `${algorithm}.c`);
  const name = `AW_${algorithm.toUpperCase().replace("-", "_")}`;
  const options = `.waiting = ${name}, .time_slice = AW_NO_TIME_SLICE`;
  await fs.writeFile(file, `#include <alewife.h>\nconst aw_options_t aw_options = {${options}};\n`);
  return file;
}

/** The cycles that the program says its parallel part took. */
async function measure(files: string[], cflags: string[]): Promise<string> {
  const result = await runProgram({
    files,
    cflags,
    parameters: DEFAULT_PARAMETERS,
    maxCycles: MOST_CYCLES,
  });
  if (result.ending === "hang" || result.ending === "cycleLimit") return "deadlock";
  const cycles = /in (\d+) cycles/.exec(result.stdout.toString())?.[1];
  if (result.status !== 0 || cycles === undefined) {
    throw new Error(`${files.join(" ")} failed:\n${result.stderr.toString()}${result.diagnostics}`);
  }
  return Number(cycles).toLocaleString("en");
}

export const waiting: Benchmark = async (scratch) => {
  const figures: Figure[] = [];
  for (const { what, file, cflags } of WORKLOADS) {
    const values: string[] = [];
    for (const algorithm of ALGORITHMS) {
      const options = await writeOptions(scratch, algorithm);
      values.push(`${algorithm} ${await measure([example(file), options], cflags)}`);
    }
    figures.push({ what: `${what}, cycles`, value: values.join("; ") });
  }
  return figures;
};
