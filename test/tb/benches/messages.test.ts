import { expect, test } from "vitest";
import { loadConfig } from "../../../gen/config/load.js";
import { messagesBench } from "../../../tb/benches/messages/index.js";
import { runBench } from "../../../tb/lang/index.js";

test.each([
  "nodes=1 memory.privateKiB=33 memory.sharedKiB=1 ucu.enabled=false",
  "nodes=512 memory.sharedKiB=4096",
])("the message unit's bench passes with %s", async (settings) => {
  const bench = messagesBench(await loadConfig({ set: settings.split(" ") }));
  const { cycles } = await runBench(bench, { simulator: "icarus", seed: settings.length });
  expect(cycles).toBeGreaterThan(0);
});
