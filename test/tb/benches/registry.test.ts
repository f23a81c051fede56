import { expect, test } from "vitest";
import { DEFAULT_PARAMETERS } from "../../../hdl/defs/parameters.js";
import { machineBenches } from "../../../tb/benches/index.js";
import { type Bench, runBench } from "../../../tb/lang/index.js";

const benches = machineBenches(DEFAULT_PARAMETERS);

test("every bench has a name of its own", () => {
  expect(new Set(benches.map(({ name }) => name)).size).toBe(benches.length);
});

/** Other benches put the same RTL through Verilator. registry.full.test.ts has these on both. */
const SLOW_TO_BUILD = ["node", "cmmu-directed"];
const isSlow = ({ name }: Bench) => SLOW_TO_BUILD.includes(name);

test.for(benches.filter((bench) => !isSlow(bench)))(
  "$name passes on both simulators, in the same cycles",
  async (bench) => {
    // Only the `cmmu` bench reads this, and its whole length is left to Verilator.
    const plusargs = { cycles: 3000 };
    const icarus = await runBench(bench, { simulator: "icarus", plusargs });
    const verilator = await runBench(bench, { simulator: "verilator", plusargs });
    expect(verilator.cycles).toBe(icarus.cycles);
    if (bench.name === "cmmu")
      expect((await runBench(bench)).cycles).toBeGreaterThan(icarus.cycles);
  },
);

test.for(benches.filter(isSlow))("$name passes on Icarus", async (bench) => {
  expect((await runBench(bench, { simulator: "icarus" })).cycles).toBeGreaterThan(0);
});
