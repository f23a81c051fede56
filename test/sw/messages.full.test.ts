import { describe, expect, test } from "vitest";
import { checkCalls, checkFlood, checkRaces } from "./messages.js";
import { DEFAULT, machine } from "./rtl.js";

describe.each([16, 64])("a flood on %i nodes", async (nodes) => {
  const parameters = await machine(`nodes=${nodes}`);

  test.each([
    ["all to all", [`-DROUNDS=${2 * nodes}`]],
    ["all to one", ["-DALL_TO_ONE", "-DROUNDS=6", "-DMOST_TICKS=2"]],
  ])("%s", async (_, cflags) => {
    const totals = await checkFlood(parameters, cflags);
    expect(totals.directoryTraps).toBeGreaterThan(0);
    expect(totals.contextSwitches).toBeGreaterThan(0);
  });
});

test("races, with several contexts", () => checkRaces(DEFAULT));

describe.each([
  "nodes=1 cpu.contexts=2 cpu.windows=32",
  "nodes=3 cpu.contexts=8 cpu.windows=3 cache.dataKiB=1 cache.instructionKiB=1",
  "nodes=2 cpu.contexts=3 cpu.windows=5 cmmu.transactionBuffers=5 memory.latency=20",
])("messages with %s", async (settings) => {
  const parameters = await machine(...settings.split(" "));

  test("every call", () => checkCalls(parameters));
  test("a flood", () => checkFlood(parameters, [], ".waiting=AW_BLOCK,.congestion_cycles=50"));
});
