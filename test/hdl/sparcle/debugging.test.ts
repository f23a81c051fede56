import path from "node:path";
import { expect, test } from "vitest";
import { DEFAULT_PARAMETERS } from "../../../hdl/defs/parameters.js";
import { runProgram } from "../../../host/run/run-program.js";
import { checkFst, checkVcd, run } from "./debugging.js";

test("the trace has each retired instruction, in order, with its context and result", async () => {
  const { header, retired, files } = await run(["--stats", "stats.json"], "stats.json");
  expect(header).toMatch(/^# alewife-hdl trace, version 1/);
  expect(retired).toEqual(retired.toSorted((a, b) => a.cycle - b.cycle || a.node - b.node));
  // The counter is a cycle behind.
  const { cycles, totals } = JSON.parse(files[0]);
  expect(retired.filter(({ cycle }) => cycle < cycles - 1).length).toBe(totals.instructions);
  expect(retired.at(-1).cycle).toBeLessThan(cycles);

  const inMain = retired.filter(({ node, text }) => node === 3 && text.includes("<main+"));
  expect(inMain.map(({ context, text }) => `${context} ${text}`)).toEqual([
    "0 mov 6, %o0 = 00000006 <main+0x0>",
    "0 mov 7, %o1 = 00000007 <main+0x4>",
    "0 std %o0, [%sp + 72] <main+0x8>",
    "0 ldd [%sp + 72], %o2 = 0000000600000007 <main+0xc>",
    `0 ba,a 0x${parseInt(inMain[5].pc, 16).toString(16)} <main+0x10>`,
    "0 smul %o2, %o3, %o2 = 0000002a <main+0x18>",
    expect.stringMatching(/^0 rd %psr, %o4 = \w{8} <main\+0x1c>$/),
    "0 wr %o4, 32, %psr <main+0x20>",
    "0 wr %g0, 1, %asr25 <main+0x24>",
    "1 mov 5, %l4 = 00000005 <main+0x28>",
    expect.stringMatching(/^1 wr %g0, (0|%g0), %asr25 <main\+0x2c>$/),
    expect.stringMatching(/^0 wr .*%o4.*, %psr <main\+0x30>$/),
    "0 retl <main+0x34>",
    "0 mov %g0, %o0 = 00000000 <main+0x38>",
  ]);
});

test("both simulators write the same trace", async () => {
  const [icarus, verilator] = [await run(["--sim", "icarus"]), await run([])];
  expect(icarus.retired).toEqual(verilator.retired);
});

test("a range of cycles in VCD shows what the trace does", () => checkVcd("icarus"));
test("a range of cycles in FST", () => checkFst("icarus"));

test("error mode shows the registers as the trapping instruction found them", async () => {
  const { status, diagnostics } = await runProgram({
    files: [path.join(import.meta.dirname, "programs/error-mode.S")],
    parameters: DEFAULT_PARAMETERS,
  });
  expect(status).toBe(134);
  for (const part of ["main+0x14", "o3 = 0x00000123", "i5 = 0x00000456", "y = 0x00000789"]) {
    expect(diagnostics).toContain(part);
  }
});

test.each([2000, 2001])(
  "a loop stopped at cycle %i is placed in its function",
  async (maxCycles) => {
    const { status, diagnostics } = await runProgram({
      files: [path.join(import.meta.dirname, "programs/endless.S")],
      parameters: { ...DEFAULT_PARAMETERS, nodes: 1 },
      simulator: "icarus",
      maxCycles,
    });
    expect(status).toBe(124);
    expect(diagnostics).toContain("in main+0x0");
  },
);
