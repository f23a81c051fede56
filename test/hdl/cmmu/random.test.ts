import { expect, test } from "vitest";
import { randomTrial, runTester } from "./random-configs.js";

test.for([
  { scheme: "limitless", pointers: 0 },
  { scheme: "limited-evict", pointers: 1 },
])("random accesses agree with the reference under $scheme", async (directory) => {
  const trial = { ...randomTrial(2, directory), rough: true, operations: 20_000 };
  const { passed, report } = await runTester(trial, 2);
  expect(passed, report).toBe(true);
});
