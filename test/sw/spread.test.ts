import { expect, test } from "vitest";
import { DEFAULT_PARAMETERS } from "../../hdl/defs/parameters.js";
import { runProgram } from "../../host/run/run-program.js";

test.for([
  { cflags: [], homes: "0 0 0 0 0\n" },
  { cflags: ["-DAW_SPREAD"], homes: "0 1 2 3 0\n" },
])("statics and arrays have the right homes with $cflags", async ({ cflags, homes }) => {
  const files = ["test/sw/programs/spread.c"];
  const { status, stdout } = await runProgram({ files, cflags, parameters: DEFAULT_PARAMETERS });
  expect({ status, stdout: stdout.toString() }).toEqual({ status: 0, stdout: homes });
});
