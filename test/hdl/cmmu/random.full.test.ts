import { expect, test } from "vitest";
import { ALL_ROWS, randomTrial, runTester } from "./random-configs.js";

// To replay a failure: npx vitest run --mode full test/hdl/cmmu/random.full -t "seed 17$"
const SEEDS = Array.from({ length: 30 }, (_, i) => i + 1);
const OPERATIONS = 10_000_000;

/** A rough network takes four times as long over an operation, so those machines do fewer. */
const weight = (seed: number) => (randomTrial(seed).rough ? 1 : 6);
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

test("together they hit every row of every table", () => {
  expect(ALL_ROWS.filter((row) => !used.has(row))).toEqual([]);
  expect(completed).toBeGreaterThanOrEqual(OPERATIONS);
  console.log(`${completed} operations hit all ${ALL_ROWS.length} table rows.`);
});
