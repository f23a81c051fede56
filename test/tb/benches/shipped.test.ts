import { test } from "vitest";
import { loadConfig } from "../../../gen/config/load.js";
import { generateMachine } from "../../../tb/generate.js";
import { expectShippedFilesTested } from "./shipped.js";

// test/cli/generate.test.ts has smaller machines, and configs.full.test.ts every scheme.
test.for([
  "nodes=512 ucu.enabled=false network.flitBits=16 directory.scheme=coarse-vector directory.sparse.entries=64",
])("with %s, each file of rtl/ is in a bench that is aimed at it", async (settings) => {
  expectShippedFilesTested(generateMachine(await loadConfig({ set: settings.split(" ") })));
});
