import { test } from "vitest";
import { guardBench } from "../../../tb/benches/guards/index.js";
import { runBench } from "../../../tb/lang/index.js";

test("the null guard refuses what touches the lowest page, and nothing else", async () => {
  await runBench(guardBench(), { simulator: "icarus", waves: false });
});
