import { expect, test } from "vitest";
import { fuzz, plansFor, STEPS } from "./fuzz/designs.js";

const SEED = 1;
const DESIGNS = 200;

test("the random designs use every operator and statement", () => {
  const kinds = plansFor(SEED, DESIGNS).flatMap(({ steps }) => steps.map(({ kind }) => kind));
  expect(new Set(kinds)).toEqual(new Set(Object.keys(STEPS)));
});

test("random designs are tidy, lint cleanly, and agree with bigint arithmetic on every simulator", async () => {
  const ways = ["lint", "icarus 2005", "icarus 2012", "verilator"];
  expect(await fuzz(SEED, DESIGNS, ways)).toEqual([]);
});
