import { expect, test } from "vitest";
import { randomTrial, runTester } from "./random-configs.js";

test.for([
  { scheme: "associative", cache: { ways: 2, lineBytes: 16 } },
  {
    scheme: "limited-evict",
    pointers: 1,
    sparse: { entries: 2, ways: 2, replacement: "lru" },
    cache: { ways: 4, lineBytes: 32 },
  },
])("random accesses agree with the reference under $scheme", async ({ cache, ...directory }) => {
  const trial = {
    ...randomTrial(2, directory, cache),
    sharedLines: 16,
    stress: true,
    operations: 20_000,
  };
  const { passed, report } = await runTester(trial, 2);
  expect(passed, report).toBe(true);
});
