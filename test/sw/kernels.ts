import { expect } from "vitest";
import type { MachineParameters } from "../../hdl/defs/parameters.js";
import { example, runOnRtl } from "./rtl.js";

/** At their default sizes. Each program also checks itself, and no machine may change its answer. */
const CHECKSUMS: Record<string, string> = {
  sor: "3e16bb48",
  fft: "8f17ed8e",
  radix: "2bf75ac4",
  em3d: "9cc217a2",
  nbody: "0f047edb",
};
export const KERNELS = Object.keys(CHECKSUMS);

export async function expectKernel(name: string, parameters: MachineParameters) {
  const { stdout, stderr, status } = await runOnRtl(example(`${name}.c`), parameters);
  expect(stdout + stderr).toContain(`PASS (checksum ${CHECKSUMS[name]})`);
  expect(status).toBe(0);
}

export async function expectLitmus(parameters: MachineParameters) {
  const settings = { maxCycles: 50_000_000 };
  const { stdout, stderr, status } = await runOnRtl(example("litmus.c"), parameters, settings);
  expect(stdout + stderr).toMatch(/^store buffering: 3 of 3 allowed outcomes and 0 forbidden/m);
  expect(stdout).toMatch(/^WRC: 7 of 7 .*\nIRIW: 15 of 15 /m);
  expect(stdout).toMatch(/^PASS$/m);
  expect(status).toBe(0);
}
