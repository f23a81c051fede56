import { expect, test } from "vitest";
import { DEFAULT_PARAMETERS } from "../../../../hdl/defs/parameters.js";
import { INSTRUCTIONS, lookUp } from "../../../../hdl/sparcle/isa/instructions.js";
import { directedTrial } from "../../../../tb/benches/sparcle/directed/frame.js";
import { directedCases } from "../../../../tb/benches/sparcle/index.js";
import { privilegedProgram } from "../../../../tb/benches/sparcle/programs/privileged.js";
import { Memory } from "../../../../tb/model/sparcle/memory.js";
import { Processor } from "../../../../tb/model/sparcle/processor.js";
import {
  checkExtensionsAgainstModel,
  checkPrivilegedAgainstQemu,
  checkThreadsAgainstQemu,
  threads,
} from "./streams.js";
import { runTrial, seeds } from "./trials.js";

const { cpu } = DEFAULT_PARAMETERS;

test.for(seeds(4))("user streams agree with QEMU (seed %i)", async (seed) => {
  await checkThreadsAgainstQemu(cpu, seed);
});

test.for(seeds(4))("traps and privileged state agree with QEMU (seed %i)", async (seed) => {
  await checkPrivilegedAgainstQemu(cpu, seed);
});

test.for(seeds(4))("streams with the extensions agree with the model (seed %i)", async (seed) => {
  await checkExtensionsAgainstModel(cpu, seed);
});

test("the streams that QEMU checks complete every integer instruction", () => {
  const completed = new Set();
  const privileged = privilegedProgram({ seed: 1, length: 2000, windows: 8, target: "platform" });
  for (const { words } of [threads(cpu, 1), privileged]) {
    const processor = new Processor(cpu, new Memory(words));
    while (!processor.memory.finished) {
      const { pc, trapsEnabled } = processor.state;
      processor.step();
      const trapped = trapsEnabled && processor.state.pc < 0x1000;
      const instruction = lookUp(words[pc / 4]);
      if (!trapped || instruction?.name === "t") completed.add(instruction);
    }
  }
  const missing = INSTRUCTIONS.filter(
    (row) => row.behaviour.needs === "nothing" && !row.behaviour.extension && !completed.has(row),
  );
  expect(missing.map(({ name }) => name)).toEqual(["cb"]);
});

test("a processor with the iterative multiplier, and odd counts, passes too", async () => {
  const odd = { contexts: 3, windows: 3, multiplier: "iterative" };
  await runTrial(odd, directedTrial(directedCases(odd)));
  await checkThreadsAgainstQemu(odd, 1);
  await checkExtensionsAgainstModel(odd, 1);
});
