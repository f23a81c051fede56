import { describe, expect, test } from "vitest";
import { programFile } from "./qemu.js";
import { DEFAULT, runOnRtl, SMALL } from "./rtl.js";
import { checkExample, checkPreemption, checkThreads } from "./threads.js";

/** A time slice would make up for a lost wake-up. */
const UNSLICED = ".time_slice=AW_NO_TIME_SLICE";

describe("more threads than contexts", () => {
  test.each([
    UNSLICED,
    `.waiting=AW_BLOCK,.remote_miss=AW_SWITCH_BY_TRAP,${UNSLICED}`,
    ".time_slice=1500",
  ])("with %s", (options) => checkThreads(DEFAULT, options, 7));

  test("as many as a node holds, in one context", () => checkThreads(SMALL, "0", 32));
});

test.each([
  `.waiting=AW_SWITCH_SPIN,.remote_miss=AW_STALL,${UNSLICED}`,
  `.waiting=AW_SWITCH_BLOCK,${UNSLICED}`,
  `.waiting=AW_SWITCH_BLOCK,.remote_miss=AW_SWITCH_BY_TRAP,${UNSLICED}`,
])("threads that fit the contexts, with %s", (options) => checkThreads(DEFAULT, options, 3));

test("the heap and the console are safe under time slices and interrupts", () =>
  checkPreemption(SMALL));

test("a miss switches context in hardware, by trap, or not at all", async () => {
  const run = async (way: string) => {
    const options = `.remote_miss=${way}`;
    const { stdout, status } = await runOnRtl(programFile("misses.c"), DEFAULT, { options });
    expect(status).toBe(0);
    const [cycles, switches] = stdout.split(" ").map(Number);
    return { cycles, switches };
  };
  const [hardware, trap, stall] = [
    await run("AW_SWITCH_IN_HARDWARE"),
    await run("AW_SWITCH_BY_TRAP"),
    await run("AW_STALL"),
  ];
  expect(stall.switches).toBeLessThan(50);
  expect(Math.min(hardware.switches, trap.switches)).toBeGreaterThan(500);
  expect(hardware.cycles).toBeLessThan(trap.cycles);
  expect(trap.cycles).toBeLessThan(stall.cycles);
});

test("a prefetch of the right kind hides a remote miss", async () => {
  const { stdout } = await runOnRtl(programFile("prefetch.c"), SMALL);
  const [cold, read, upgraded, written] = stdout.split(" ").map(Number);
  expect(read).toBeLessThan(cold / 4);
  expect(written).toBeLessThan(upgraded / 4);
});

describe("the examples", () => {
  test("Fibonacci spreads over every node", async () => {
    const { stdout, stats } = await checkExample("fibonacci.c", DEFAULT);
    expect(stdout).toContain("fib(18) = 2584");
    for (const { remoteMisses } of stats?.nodes ?? []) expect(remoteMisses).toBeGreaterThan(20);
  });

  test.each(["wavefront.c", "ring.c"])("%s", (name) => checkExample(name, DEFAULT));
});

describe("a producer that finds every context taken by consumers", () => {
  const run = (waiting: string, slices = UNSLICED) =>
    runOnRtl(programFile("exhaustion.c"), DEFAULT, {
      cflags: ["-DENDING=late_producer()"],
      options: `.waiting=${waiting},${slices}`,
    });

  test.each(["AW_SPIN", "AW_SWITCH_SPIN", "AW_SWITCH_BLOCK"])("hangs with %s", async (waiting) => {
    const { stderr, status } = await run(waiting);
    expect(stderr).toContain("the machine has hung");
    expect(status).toBe(124);
  });

  test.each(["AW_BLOCK", "AW_TWO_PHASE"])("runs with %s", async (waiting) => {
    expect(await run(waiting)).toMatchObject({ stdout: "survived\n", status: 0 });
  });

  test("runs with AW_SPIN and time slices", async () => {
    const result = await run("AW_SPIN", ".time_slice=30000");
    expect(result).toMatchObject({ stdout: "survived\n", status: 0 });
  });
});
