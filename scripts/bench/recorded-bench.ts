import { readdirSync } from "node:fs";
import path from "node:path";
import fs from "fs-extra";
import { FIR } from "./fir.js";
import { type Benchmark, cpuSeconds, type Figure } from "./measure.js";

const benchOf = (count: number): string => `
import { bench, instance } from "alewife-hdl";
import { filtered, Fir } from "./fir.js";

export const filters = bench("fir", (t) => {
  const { samples, sums } = instance(Fir);
  const input = Array.from({ length: ${count} }, () => t.random.between(-32768, 32767));
  t.parallel(
    (sender) => sender.send(samples, input, { rate: 0.8 }),
    (receiver) => receiver.receive(sums, filtered(input), { rate: 0.8 }),
  );
});
`;

const RUNS = [
  { count: 100, seed: 1, what: "with the build of Verilator's library if the cache lacks it" },
  { count: 100_000, seed: 1, what: "first run", target: "15 s, 1 build" },
  { count: 100_000, seed: 2, what: "another seed", target: "15 s, 0 builds" },
  { count: 400_000, seed: 1, what: "first run", target: "4 times the first" },
];

export const recordedBench: Benchmark = async (scratch) => {
  const shelf = path.join(scratch, "cache/v1/verilator");
  await fs.ensureDir(shelf);
  await fs.writeFile(path.join(scratch, "fir.ts"), FIR);
  const figures: Figure[] = [];
  for (const { count, seed, what, target } of RUNS) {
    await fs.writeFile(path.join(scratch, "fir.bench.ts"), benchOf(count));
    const before = readdirSync(shelf).length;
    const seconds = await cpuSeconds(scratch, ["test", "fir.bench.ts", `--seed=${seed}`]);
    figures.push({
      what: `A recorded bench of ${count.toLocaleString("en")} samples, ${what}`,
      value: `${seconds.toFixed(1)} CPU s; builds: ${readdirSync(shelf).length - before}`,
      target,
    });
  }
  return figures;
};
