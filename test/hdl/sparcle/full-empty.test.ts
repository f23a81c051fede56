import path from "node:path";
import { expect, test } from "vitest";
import { DEFAULT_PARAMETERS } from "../../../hdl/defs/parameters.js";
import { runProgram } from "../../../host/run/run-program.js";

test.for(["0", "AW_XCTL_TRAP_SWITCH"])(
  "every flavour and prefetch works across the machine, with switching = %s",
  async (switching) => {
    const { stdout, status, diagnostics } = await runProgram({
      files: [path.join(import.meta.dirname, "programs/flavours.c")],
      cflags: [`-DSWITCHING=${switching}`],
      parameters: DEFAULT_PARAMETERS,
      maxCycles: 1_000_000,
    });
    expect(stdout.toString().trimEnd().split("\n").sort()).toEqual([
      "352 trials",
      "prefetches asked 2 times, then accesses 0 times, at once",
    ]);
    expect({ status, diagnostics }).toEqual({ status: 0, diagnostics: "" });
  },
);
