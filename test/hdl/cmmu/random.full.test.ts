import { expect, test } from "vitest";
import { checkConfig } from "../../../gen/config/check.js";
import { ALL_ROWS, randomTrial, runTester } from "./random-configs.js";

// To replay a failure: npx vitest run --mode full test/hdl/cmmu/random.full -t "seed 17$"
const SEEDS = Array.from({ length: 30 }, (_, i) => i + 1);
const OPERATIONS = 10_000_000;

/** A stressed network takes four times as long over an operation, so those machines do fewer. */
const weight = (seed: number) => (randomTrial(seed).stress ? 1 : 6);
const TOTAL_WEIGHT = SEEDS.reduce((sum, seed) => sum + weight(seed), 0);

const used = new Set<string>();
let completed = 0;

test.for(SEEDS)("seed %i", async (seed) => {
  const share = Math.ceil((OPERATIONS * weight(seed)) / TOTAL_WEIGHT);
  const trial = { ...randomTrial(seed), operations: share };
  const { passed, report, rows, operations } = await runTester(trial, seed);
  expect(passed, `${report}\n${JSON.stringify(trial)}`).toBe(true);
  for (const row of rows) used.add(row);
  completed += operations;
});

// Chance alone seldom fills a trap queue, or holds up an eviction until its answers are back.
test.for([
  {
    nodes: 2,
    operations: 60_000,
    directory: { scheme: "full-map", sparse: { entries: 2, ways: 1 } },
  },
  { lateHandler: true, directory: { pointers: 0 } },
  { directory: { scheme: "coarse-vector", pointers: 1, sparse: { entries: 1, ways: 1 } } },
])("crowded homes %#", async ({ nodes, operations = 15_000, lateHandler, directory }) => {
  const machine = checkConfig({
    nodes,
    cache: { instructionKiB: 1, dataKiB: 1 },
    memory: { privateKiB: 4, sharedKiB: 4 },
    directory,
  });
  const trial = {
    machine,
    lateHandler,
    sharedLines: 16,
    locality: 0,
    stress: true,
    trapAlways: false,
  };
  const { passed, report, rows } = await runTester({ ...trial, operations }, 1);
  expect(passed, report).toBe(true);
  for (const row of rows) used.add(row);
});

test("together they hit every row of every table", () => {
  expect(ALL_ROWS.filter((row) => !used.has(row))).toEqual([]);
  expect(completed).toBeGreaterThanOrEqual(OPERATIONS);
  console.log(`${completed} operations hit all ${ALL_ROWS.length} table rows.`);
});
