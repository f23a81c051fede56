import { expect, test } from "vitest";
import { checkConfig } from "../../gen/config/check.js";
import { runProgram } from "../../host/run/run-program.js";

const parameters = checkConfig({ directory: { pointers: 0 } });
const run = (file: string, ...cflags: string[]) =>
  runProgram({ files: [file], parameters, cflags, maxCycles: 3_000_000 });
const withMemory = (bytes: number) =>
  run("test/sw/programs/overflow.c", `-Wl,--defsym,__aw_directory_bytes=${bytes}`);

test("a directory that runs out of memory broadcasts, and stays right", async () => {
  const results = [await withMemory(65536), await withMemory(160), await withMemory(0)];
  expect(results.map(({ status }) => status)).toEqual([0, 0, 0]);
  const [ample, scarce, none] = results.map(({ stats }) => stats!.totals);
  expect(ample.directoryTraps).toBeGreaterThan(24 * 6);
  expect(scarce.invalidations).toBeGreaterThan(ample.invalidations);
  expect(none.invalidations).toBeGreaterThan(scarce.invalidations);
});

test("lines go into and out of Trap-Always while requests arrive", async () => {
  expect((await run("test/sw/programs/overflow.c", "-DWATCH")).status).toBe(0);
});

test("the example profiles a variable's sharers", async () => {
  const { status, stdout } = await run("sw/examples/sharers.c");
  expect(stdout.toString()).toContain("node 2: 3 reads, 0 writes\nnode 3: 0 reads, 3 writes\nPASS");
  expect(status).toBe(0);
});
