import { expect, test } from "vitest";
import { scratchFolder } from "../../scratch.js";
import { fuzz } from "./fuzz/designs.js";

const seeds = (first: number, count: number) => Array.from({ length: count }, (_, i) => first + i);

// Compiling a design for Verilator costs about ten times as much, so it gets a tenth of them.
test.each(seeds(100, 20))(
  "500 random designs from seed %i agree on both simulators",
  async (seed) => {
    expect(await fuzz(seed, 500, ["lint", "icarus 2005", "verilator"], scratchFolder())).toEqual(
      [],
    );
  },
);

test.each(seeds(200, 90))("1,000 random designs from seed %i agree on Icarus", async (seed) => {
  expect(await fuzz(seed, 1000, ["icarus 2012"])).toEqual([]);
});
