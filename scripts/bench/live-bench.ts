import path from "node:path";
import fs from "fs-extra";
import { SIMULATORS } from "../../tb/sim/types.js";
import { FIR } from "./fir.js";
import { type Benchmark, cpuSeconds, type Figure } from "./measure.js";

/** The rate is that of the cycles between the two, which leaves the start-up out. */
const [SHORT, LONG] = [1000, 201_000];

const KINDS = {
  reads: "sets, reads and compares in every cycle",
  streams: "`send` beside `receive`",
  expects: "`set` and `expect`, with no read",
};

const benchesOf = (count: number): string => `
import assert from "node:assert";
import { liveBench, type LiveThread } from "alewife-hdl";
import { filtered, Fir } from "./fir.js";

const input = Array.from({ length: ${count} }, (_, i) => ((i * 7919) % 65536) - 32768);
const output = filtered(input);

function start(t: LiveThread, { samples, sums }: Fir) {
  t.set(samples.valid, 1);
  t.set(sums.ready, 1);
}

export const reads = liveBench("reads", Fir, undefined, async (t, dut) => {
  start(t, dut);
  for (let i = 0; i < input.length; i++) {
    t.set(dut.samples.payload, input[i]);
    if (i > 0) assert.equal(await t.get(dut.sums.payload), BigInt(output[i - 1]));
    await t.tick();
  }
});

export const streams = liveBench("streams", Fir, undefined, async (t, { samples, sums }) => {
  await Promise.all([t.send(samples, input), t.receive(sums, output)]);
});

export const expects = liveBench("expects", Fir, undefined, async (t, dut) => {
  start(t, dut);
  for (let i = 0; i < input.length; i++) {
    t.set(dut.samples.payload, input[i]);
    await t.tick();
    t.expect(dut.sums.payload, output[i]);
  }
});
`;

export const liveBenchSpeed: Benchmark = async (scratch) => {
  await fs.writeFile(path.join(scratch, "fir.ts"), FIR);
  for (const count of [SHORT, LONG]) {
    await fs.writeFile(path.join(scratch, `live-${count}.ts`), benchesOf(count));
  }
  const figures: Figure[] = [];
  for (const simulator of SIMULATORS) {
    const run = (count: number, kind: string): Promise<number> =>
      cpuSeconds(scratch, ["test", `live-${count}.ts`, kind, "--sim", simulator]);
    // These fill the cache, with the model and the checks of the source.
    await run(SHORT, "reads");
    await cpuSeconds(scratch, ["test", `live-${LONG}.ts`, "--list"]);
    for (const [kind, what] of Object.entries(KINDS)) {
      const seconds = (await run(LONG, kind)) - (await run(SHORT, kind));
      const rate = Math.round((LONG - SHORT) / seconds / 100) * 100;
      figures.push({
        what: `A live bench on ${simulator}: ${what}`,
        value: `${rate.toLocaleString("en")} cycles a CPU second`,
      });
    }
  }
  return figures;
};
