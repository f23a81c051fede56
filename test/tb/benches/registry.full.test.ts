import { expect, test } from "vitest";
import { DEFAULT_PARAMETERS } from "../../../hdl/defs/parameters.js";
import { machineBenches } from "../../../tb/benches/index.js";
import { runBench } from "../../../tb/lang/index.js";

const benches = machineBenches(DEFAULT_PARAMETERS).filter(({ name }) => /^(node|cmmu)/.test(name));

test.for(benches)("all of $name passes on both simulators, in the same cycles", async (bench) => {
  const icarus = await runBench(bench, { simulator: "icarus" });
  const verilator = await runBench(bench, { simulator: "verilator" });
  expect(verilator.cycles).toBe(icarus.cycles);
});
