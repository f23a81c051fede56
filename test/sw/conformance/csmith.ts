/** Random C programs, whose checksums on the RTL must be those that QEMU computes. */

import path from "node:path";
import { execa } from "execa";
import { expect } from "vitest";
import { withScratchDirectory } from "../../../gen/system/files.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { programFile, runAlone } from "../qemu.js";
import { runOnRtl } from "../rtl.js";

/** Csmith takes the addresses of packed members, which SPARC cannot load through. */
const SHAPE = ["--no-packed-struct", "--max-funcs", "4", "--max-array-len-per-dim", "5"];
const CFLAGS = ["-w", "-I/usr/include/csmith"];
const LEVELS = ["-O2", "-O0", "-O1", "-O3", "-Os"];

/** Some programs never end. QEMU finds out by counting basic blocks, and exits with this status. */
const TOO_LONG = 99;
const COUNTED = ["-O0", "-fsanitize-coverage=trace-pc", `-DTOO_LONG=${TOO_LONG}`];

/** Each number has its own seeds, and uses the first whose program ends soon enough. */
const SEEDS_EACH = 100;

export function checkRandomProgram(number: number, parameters: MachineParameters) {
  return withScratchDirectory(async (cwd) => {
    const file = path.join(cwd, "random.c");
    for (let seed = number * SEEDS_EACH; seed < (number + 1) * SEEDS_EACH; seed++) {
      await execa("csmith", [...SHAPE, "--seed", String(seed), "--output", file], { cwd });
      const counter = ["-include", programFile("block-counter.h")];
      const expected = await runAlone(file, [...CFLAGS, ...COUNTED, ...counter]);
      if (expected.status === TOO_LONG) continue;

      const cflags = [...CFLAGS, LEVELS[number % LEVELS.length]];
      const actual = await runOnRtl(file, parameters, { cflags, maxCycles: 20_000_000 });
      expect(expected.stdout).toMatch(/^checksum = [0-9A-F]+\n$/);
      const { stdout } = expected;
      expect(actual, `seed ${seed}`).toMatchObject({ stdout, stderr: "", status: 0 });
      return;
    }
    throw new Error("no program ended");
  });
}
