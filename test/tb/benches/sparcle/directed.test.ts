import { expect, test } from "vitest";
import { DEFAULT_PARAMETERS } from "../../../../hdl/defs/parameters.js";
import { directedTrial } from "../../../../tb/benches/sparcle/directed/frame.js";
import { directedCases } from "../../../../tb/benches/sparcle/index.js";
import { runTrial } from "./trials.js";

const { cpu } = DEFAULT_PARAMETERS;
const cases = directedCases(cpu);

test.for(cases)("$name", async (each) => {
  await runTrial(cpu, directedTrial([each]));
});

test("the cases that count no cycles pass with random stalls", async () => {
  const trial = directedTrial(cases.filter(({ timed }) => !timed));
  await runTrial(cpu, { ...trial, disturbances: { stalls: true } });
});

test.for([
  ["st %g0, [OUTPUT]", [1], /word 0, sent near 0x\w+, is 0x00000000, expected 0x00000001/],
  ["st %g0, [OUTPUT]", [], /is one too many/],
  ["nop", [0], /the number of words missing is 1/],
  ["ba,a .", [], /stuck near/],
  ["wr 0x80, %psr; unimp 0", [], /error mode/],
])("the bench fails `%s` when it expects %j", async ([source, expected, message]) => {
  const trial = directedTrial([{ name: "wrong", source, expected }]);
  await expect(runTrial(cpu, trial, { waves: false })).rejects.toThrow(message);
});
