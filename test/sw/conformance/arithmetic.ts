/** The runtime's arithmetic and formatting on the RTL, against the host's own. */

import { expect } from "vitest";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { programFile, runOnHost } from "../qemu.js";
import { runOnRtl } from "../rtl.js";

/** Each expression of the program is tried on `rounds` operands. */
export async function checkAgainstHost(
  name: string,
  rounds: number,
  parameters: MachineParameters,
) {
  const cflags = ["-w", "-fno-builtin", `-DROUNDS=${rounds}`];
  const expected = await runOnHost(programFile(name), cflags);
  const actual = await runOnRtl(programFile(name), parameters, { cflags, maxCycles: 400_000_000 });
  expect(expected.stdout.split("\n").length).toBeGreaterThan(15);
  expect(actual.stdout.split("\n")).toEqual(expected.stdout.split("\n"));
  expect(actual).toMatchObject({ stderr: expected.stderr, status: 0 });
}
