import { expect, test } from "vitest";
import { DEFAULT_PARAMETERS } from "../../../../hdl/defs/parameters.js";
import {
  measureUtilisation,
  predictedUtilisation,
} from "../../../../tb/benches/sparcle/utilisation.js";

test.for([
  ["hardwareSwitch", 12],
  ["hardwareSwitch", 50],
  ["trapSwitch", 100],
])("%s with runs of %i follows APRIL's model from below", async ([how, run]) => {
  const loads = [40, 150, 300].flatMap((latency) =>
    [1, 2, 3, 4].map((threads) => ({ how, run, latency, threads })),
  );
  const measured = await measureUtilisation(DEFAULT_PARAMETERS.cpu, loads);
  const shares = loads.map((load, index) => measured[index] / predictedUtilisation(load));
  expect(Math.min(...shares)).toBeGreaterThan(0.9);
  expect(Math.max(...shares)).toBeLessThan(1.01);
});
