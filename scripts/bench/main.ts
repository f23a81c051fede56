/** `npm run bench [NAME…]`: runs the benchmarks whose names start so, and prints a Markdown table. */

import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { UsageError } from "../../gen/system/errors.js";
import { withScratchDirectory } from "../../gen/system/files.js";
import { firstBuild } from "./first-build.js";
import { board, routed } from "./fpga.js";
import { generate } from "./generate.js";
import { helloCached, helloIcarus } from "./hello.js";
import { kernel } from "./kernel.js";
import { liveBenchSpeed } from "./live-bench.js";
import { longPipeline } from "./long-pipeline.js";
import type { Benchmark } from "./measure.js";
import { mesh } from "./mesh.js";
import { againstFullMap, missPenalties, speedUp } from "./memory.js";
import { barriers, em3dByMessages, messageCosts } from "./messages.js";
import { MUTANT_OPTIONS, mutants } from "./mutants.js";
import { cyclesPerInstruction, utilisationOnMachine, utilisationSweep } from "./processor.js";
import { recordedBench } from "./recorded-bench.js";
import { rowForEachNode, simulationSpeed } from "./simulation-speed.js";
import { sweep } from "./sweep.js";
import { waiting } from "./waiting.js";

function refuse(reason: string): never {
  console.error(reason);
  process.exit(2);
}

function readArguments(): ReturnType<typeof parseArgs<typeof ARGUMENTS>> {
  try {
    return parseArgs(ARGUMENTS);
  } catch (error) {
    return refuse((error as Error).message);
  }
}

const ARGUMENTS = { options: MUTANT_OPTIONS, allowPositionals: true } as const;
const { values: options, positionals: wanted } = readArguments();

/** In an order that lets each reuse the model of the one before. */
const BENCHMARKS: Readonly<Record<string, Benchmark>> = {
  generate,
  "long-pipeline": longPipeline,
  "bench-recorded": recordedBench,
  "bench-live": liveBenchSpeed,
  "build-4": firstBuild(4),
  "hello-cached": helloCached,
  "hello-icarus": helloIcarus,
  "speed-4": simulationSpeed(4, 1),
  "processor-cpi": cyclesPerInstruction,
  "processor-sweep": utilisationSweep,
  "processor-contexts": utilisationOnMachine,
  waiting,
  "memory-misses": missPenalties,
  "memory-speed-up": speedUp,
  "memory-full-map": againstFullMap,
  "messages-costs": messageCosts,
  "messages-em3d": em3dByMessages,
  "messages-barrier-4": barriers(4),
  "messages-barrier-16": barriers(16),
  mesh,
  sweep,
  kernel,
  mutants: mutants(options),
  "fpga-ulx3s": board("ulx3s"),
  "fpga-arty-a7": board("arty-a7"),
  "fpga-ice40-sparcle": routed("sparcle", 50),
  "fpga-ice40-cmmu-memory": routed("cmmu-memory", 45, [
    "cpu.contexts=1",
    "cmmu.transactionBuffers=3",
  ]),
  "fpga-ice40-cmmu-messages": routed("cmmu-messages", 45),
  "fpga-ice40-ucu": routed("ucu", 50),
  "fpga-ice40-router": routed("router", 55),
  "build-64": firstBuild(64),
  "speed-64": simulationSpeed(64, 1),
  "speed-64-threads": simulationSpeed(64, 2),
  "build-512": firstBuild(512),
  "jacobi-512": rowForEachNode(512),
};

const chosen = Object.entries(BENCHMARKS).filter(
  ([name]) => wanted.length === 0 || wanted.some((start) => name.startsWith(start)),
);
if (chosen.length === 0) {
  refuse(`No such benchmark. There are: ${Object.keys(BENCHMARKS).join(", ")}`);
}

console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}\n`);
console.log("| Benchmark | Measured | Target |\n| --- | --- | --- |");
await withScratchDirectory(async (scratch) => {
  for (const [, benchmark] of chosen) {
    for (const { what, value, target = "" } of await benchmark(scratch)) {
      console.log(`| ${what} | ${value} | ${target} |`);
    }
  }
}).catch((error: unknown) => {
  if (error instanceof UsageError) refuse(error.message);
  throw error;
});
