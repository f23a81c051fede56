import { describe, test } from "vitest";
import { DEFAULT_PARAMETERS } from "../../../../hdl/defs/parameters.js";
import { directedTrial } from "../../../../tb/benches/sparcle/directed/frame.js";
import { directedCases } from "../../../../tb/benches/sparcle/index.js";
import {
  checkExtensionsAgainstModel,
  checkPrivilegedAgainstQemu,
  checkThreadsAgainstQemu,
} from "./streams.js";
import { runTrial, seeds } from "./trials.js";

test.for(seeds(100))("the default processor, seed %i", async (seed) => {
  await checkThreadsAgainstQemu(DEFAULT_PARAMETERS.cpu, seed);
  await checkPrivilegedAgainstQemu(DEFAULT_PARAMETERS.cpu, seed);
  await checkExtensionsAgainstModel(DEFAULT_PARAMETERS.cpu, seed);
});

describe.for([
  { contexts: 1, windows: 3, multiplier: "iterative" },
  { contexts: 2, windows: 32, multiplier: "parallel" },
  { contexts: 3, windows: 5, multiplier: "iterative" },
  { contexts: 4, windows: 8, multiplier: "iterative" },
  { contexts: 5, windows: 4, multiplier: "parallel" },
  { contexts: 6, windows: 17, multiplier: "parallel" },
  { contexts: 7, windows: 3, multiplier: "parallel" },
  { contexts: 8, windows: 32, multiplier: "iterative" },
])("$contexts contexts, $windows windows, $multiplier", (cpu) => {
  test("directed cases", async () => {
    await runTrial(cpu, directedTrial(directedCases(cpu)));
  });

  test.for(seeds(8))("seed %i", async (seed) => {
    await checkThreadsAgainstQemu(cpu, seed);
    await checkExtensionsAgainstModel(cpu, seed);
  });
});
