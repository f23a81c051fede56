import { expect, test } from "vitest";
import { loadConfig } from "../../../gen/config/load.js";
import { directorySchemes } from "../../../hdl/cmmu/directory/schemes/index.js";
import { machineBenches } from "../../../tb/benches/index.js";
import { generateMachine } from "../../../tb/generate.js";
import { runBench } from "../../../tb/lang/index.js";
import { expectShippedFilesTested } from "./shipped.js";

const CONFIGS = [
  ...directorySchemes().map(({ name }) => `nodes=20 directory.scheme=${name} directory.pointers=2`),
  "nodes=512 directory.scheme=limited-broadcast directory.pointers=2 network.flitBits=16 network.bufferDepth=2 memory.sharedKiB=4096 cache.lineBytes=32 ucu.tlbColumns=3 cache.ways=4 network.hopCycles=16",
  "nodes=1 cpu.contexts=1 cpu.windows=3 memory.privateKiB=1 memory.sharedKiB=1 directory.pointers=0 ucu.enabled=false cmmu.transactionBuffers=3 cache.lineBytes=64",
  "nodes=7 cpu.contexts=8 cache.dataKiB=256 memory.sharedKiB=3 memory.privateKiB=33 memory.latency=256 directory.scheme=full-map directory.sparse.entries=2 directory.sparse.ways=2 network.flitBits=64 cmmu.transactionBuffers=10",
  "nodes=2 cpu.contexts=1 cmmu.transactionBuffers=3 cache.dataKiB=1 cache.instructionKiB=1 memory.sharedKiB=8 memory.privateKiB=8 directory.scheme=associative cache.lineBytes=64 ucu.tlbRows=2 ucu.tlbColumns=2 cache.ways=2 network.hopCycles=3",
];
/** The others do not depend on these keys, or have suites of their own. */
const VARYING = /^(?!lib|sparcle|null)/;

test.for(CONFIGS)("with %s, the benches use all of rtl/, and pass", async (settings) => {
  const machine = await loadConfig({ set: settings.split(" ") });
  expectShippedFilesTested(generateMachine(machine));
  for (const bench of machineBenches(machine).filter(({ name }) => VARYING.test(name))) {
    const options = {
      simulator: "icarus",
      seed: settings.length,
      plusargs: { cycles: 8000 },
    } as const;
    expect((await runBench(bench, options)).cycles).toBeGreaterThan(0);
  }
});
