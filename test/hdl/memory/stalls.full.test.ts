import { expect, test, vi } from "vitest";
import { checkCalls, checkRaces } from "../../sw/messages.js";
import { DEFAULT, example, machine, runOnRtl } from "../../sw/rtl.js";

vi.mock("../../../hdl/machine/memories.js", async (original) =>
  (await import("./stalling.js")).withStallingRams(await original()),
);

test("messages and DMA work on memories that stall", async () => {
  await checkCalls(DEFAULT);
  await checkRaces(DEFAULT);
});

test("so does the directory's software", async () => {
  const { stdout, status, stats } = await runOnRtl(
    example("jacobi.c"),
    await machine("directory.pointers=0"),
  );
  expect([stdout.includes("PASS"), status]).toEqual([true, 0]);
  expect(stats!.totals.directoryTraps).toBeGreaterThan(0);
});
