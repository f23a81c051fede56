import path from "node:path";
import { expect, test } from "vitest";
import { mutants } from "../../scripts/bench/mutants.js";
import { scratchFolder } from "../scratch.js";

const run = (given: object) => {
  const journal = path.join(scratchFolder(), "journal");
  const usual = { seed: "1", sample: "40", files: "*", benches: "*", sim: "verilator", journal };
  return mutants({ ...usual, ...given })("");
};

test("the benchmark reads every file of the machine, and prints counts and survivors", async () => {
  const figures = await run({ benches: "null-guard" });
  const caught = parseInt(figures[0].value);
  expect(figures[0].what).toMatch(/drawn from \d{4,} with seed 1/);
  expect(figures.filter(({ what }) => what.startsWith("Survivor at "))).toHaveLength(40 - caught);
  expect(figures.map(({ what }) => what)).toContain("Caught: alewife_router.v");
});

test("on the machine's own RTL, the selector and the mutants' own texts agree", async () => {
  const some = { files: "*_{home,invalidator,router}.v", benches: "{home,router-alone}" };
  expect(await run(some)).toEqual(await run({ ...some, sim: "icarus" }));
});

test.for(["files", "benches"])("--%s must match something", async (flag) => {
  await expect(run({ [flag]: "nonesuch" })).rejects.toThrow(`--${flag} "nonesuch" matches none`);
});
