import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { buildFor } from "../../../host/run/run-program.js";
import { runInSession } from "../../../host/run/session.js";
import { cachedDesign } from "../../../host/simulation/design-cache.js";
import { SimulatedMachine } from "../../../host/simulation/session.js";
import { scratchFolder } from "../../scratch.js";
import { example } from "../../sw/rtl.js";

/** Runs an example in partitions, and on the one model that Verilator makes of the same Verilog. */
export async function expectSameAsPlain(name: string, parameters, maxCycles: number) {
  const program = await buildFor({ files: [example(name)], parameters });
  const design = await cachedDesign(parameters, {});
  const run = async (used, threads?: number) => {
    const trace = path.join(scratchFolder(), "trace");
    const machine = new SimulatedMachine(parameters, used, { threads, trace });
    const result = await runInSession(machine, program, { maxCycles });
    return { ...result, trace: createHash("sha256").update(readFileSync(trace)).digest("hex") };
  };
  const plain = await run({ ...design, partitioning: undefined });
  expect(design.partitioning.models.length).toBeGreaterThan(2);
  expect(plain.stats.totals.flitsEast).toBeGreaterThan(100);
  for (const threads of [1, 2, 3]) expect(await run(design, threads)).toEqual(plain);
  return plain;
}
