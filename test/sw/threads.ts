/** What the ordinary and the full tests of threads share. */

import { expect } from "vitest";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { programFile } from "./qemu.js";
import { example, runOnRtl } from "./rtl.js";

export async function checkThreads(parameters: MachineParameters, options: string, crowd = 10) {
  const cflags = [`-DCROWD=${crowd}`];
  const result = await runOnRtl(programFile("threads.c"), parameters, { cflags, options });
  const stdout = "chain\nchannel\ncounters\nbroadcast\nflavours\nfutures\n";
  expect(result).toMatchObject({ stdout, stderr: "", status: 0 });
  return result;
}

export async function checkExample(name: string, parameters: MachineParameters, options?: string) {
  const cflags = ["-Wall", "-Wextra", "-Werror"];
  const result = await runOnRtl(example(name), parameters, { cflags, options });
  expect(result).toMatchObject({ stderr: "", status: 0 });
  expect(result.stdout).toMatch(/^PASS/m);
  return result;
}

export async function checkPreemption(parameters: MachineParameters) {
  const { stdout, stderr, status } = await runOnRtl(programFile("preemption.c"), parameters);
  expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
  const lines = stdout.trimEnd().split("\n");
  const rounds = [...Array(6).keys()];
  const expected = rounds.flatMap((id) => rounds.map((n) => `thread ${id} says round ${n}`));
  const spoken = lines.filter((line) => line !== "tick");
  expect(spoken.toSorted()).toEqual(expected);
  // The threads really were interleaved.
  expect(spoken.slice(0, 6).filter((line) => line.endsWith("round 0")).length).toBeGreaterThan(1);
}
