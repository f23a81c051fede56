import { expect, test } from "vitest";
import { ALL_ROWS, randomTrial, runTester } from "./random-configs.js";

// To replay a failure: npx vitest run --mode full test/hdl/cmmu/random.full -t "seed 17$"
const SEEDS = Array.from({ length: 30 }, (_, i) => i + 1);
const OPERATIONS = 10_000_000;

const used = new Set<string>();

test.for(SEEDS)("seed %i", async (seed) => {
  const trial = { ...randomTrial(seed), operations: Math.ceil(OPERATIONS / SEEDS.length) };
  const { passed, report, rows } = await runTester(trial, seed);
  expect(passed, `${report}\n${JSON.stringify(trial)}`).toBe(true);
  for (const row of rows) used.add(row);
});

test("together they hit every row of every table", () => {
  expect(ALL_ROWS.filter((row) => !used.has(row))).toEqual([]);
  console.log(`All ${ALL_ROWS.length} table rows were hit.`);
});
