import { expect, test } from "vitest";
import { randomTrial, runTester } from "./random-configs.js";

test.for([
  { scheme: "associative" },
  { scheme: "limited-evict", pointers: 1, sparse: { entries: 2, ways: 2, replacement: "lru" } },
])("random accesses agree with the reference under $scheme", async (directory) => {
  const trial = { ...randomTrial(2, directory), sharedLines: 16, stress: true, operations: 20_000 };
  const { passed, report } = await runTester(trial, 2);
  expect(passed, report).toBe(true);
});
