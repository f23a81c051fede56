import { expect, test } from "vitest";
import { checkConfig } from "../../../gen/config/check.js";
import { meanInvalidations } from "../../../tb/benches/cmmu/sharer-counts.js";

const SHARERS = [3, 4, 5, 6, 8, 12, 16, 24, 32];

// The exact means with three pointers, and how far 10,000 trials may stray from them.
test.for([
  [32, "limited-broadcast", 0, [3, 32, 32, 32, 32, 32, 32, 32, 32]],
  [32, "superset", 0.8, [3, 24.52, 28.62, 30.6, 31.8, 32, 32, 32, 32]],
  [32, "coarse-vector", 0.2, [3, 7.61, 9.35, 11.03, 14.19, 19.74, 24.26, 30.19, 32]],
  [64, "limited-broadcast", 0, [3, 64, 64, 64, 64, 64, 64, 64, 64]],
  [64, "superset", 0.8, [3, 44.88, 54.4, 59.46, 63.09, 63.97, 64, 64, 64]],
  [64, "coarse-vector", 0.2, [3, 14.88, 18.16, 21.26, 27, 36.73, 44.4, 54.79, 60.38]],
] as const)(
  "invalidations against sharers: %i nodes, %s",
  async ([nodes, scheme, error, exact]) => {
    const machine = checkConfig({ nodes, directory: { scheme, pointers: 3, region: nodes / 16 } });
    const means = await meanInvalidations(machine, SHARERS, 10_000);
    means.forEach((mean, i) =>
      expect(Math.abs(mean - exact[i]), `${SHARERS[i]} sharers`).toBeLessThanOrEqual(error),
    );
  },
);
