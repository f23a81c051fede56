import { writeFileSync } from "node:fs";
import path from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { fstLibraries } from "../../../tb/sim/fst.js";
import { scratchFolder } from "../../scratch.js";

afterEach(() => vi.unstubAllEnvs());

test("a Verilator that needs LZ4 is told which package has it", async () => {
  // This header stands in front of any real one, and is as much use as none.
  const folder = scratchFolder({
    "include/verilated.mk": "LDLIBS += -llz4 -lz",
    "lz4.h": "#include <no-such-header>",
  });
  writeFileSync(path.join(folder, "verilator"), '#!/bin/sh\ndirname "$0"', { mode: 0o755 });
  vi.stubEnv("PATH", `${folder}${path.delimiter}${process.env.PATH}`);
  vi.stubEnv("CPATH", folder);
  await expect(fstLibraries()).rejects.toThrow(/find lz4.h, .* apt-get install liblz4-dev$/);
  writeFileSync(path.join(folder, "lz4.h"), "");
  expect(await fstLibraries()).toEqual(["-llz4", "-lz"]);
});
