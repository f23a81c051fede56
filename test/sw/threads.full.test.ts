import { describe, test } from "vitest";
import { machine } from "./rtl.js";
import { checkExample, checkPreemption, checkThreads } from "./threads.js";

const WAYS = ["AW_SWITCH_IN_HARDWARE", "AW_SWITCH_BY_TRAP"];

describe.each([
  "nodes=1 cpu.contexts=2 cpu.windows=32",
  "nodes=3 cpu.contexts=8 cpu.windows=3 cache.dataKiB=1 cache.instructionKiB=1",
  "nodes=2 cpu.contexts=3 cpu.windows=5 cmmu.transactionBuffers=5 memory.latency=20",
])("threads with %s", async (settings) => {
  const parameters = await machine(...settings.split(" "));

  describe.each(WAYS)("%s", (way) => {
    test.each(["AW_TWO_PHASE", "AW_BLOCK"])("%s", (waiting) =>
      checkThreads(parameters, `.waiting=${waiting},.remote_miss=${way},.time_slice=3000`),
    );

    test.each(["AW_SWITCH_SPIN", "AW_SWITCH_BLOCK"])("%s", (waiting) =>
      checkThreads(
        parameters,
        `.waiting=${waiting},.remote_miss=${way},.time_slice=AW_NO_TIME_SLICE`,
        Math.min(parameters.cpu.contexts - 1, 3),
      ),
    );
  });

  test("time slices", () => checkPreemption(parameters));
  test.each(["fibonacci.c", "wavefront.c"])("%s", (name) => checkExample(name, parameters));
});
