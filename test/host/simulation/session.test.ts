import { on, once } from "node:events";
import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { runProgram } from "../../../host/run/run-program.js";
import { alewife } from "../../cli/alewife.js";
import { scratchFolder } from "../../scratch.js";
import { DEFAULT, example } from "../../sw/rtl.js";
import { expectSameAsPlain } from "./same-as-plain.js";

const ENDLESS = `#include <stdio.h>
  #include <alewife.h>
  __attribute__((noinline)) void dawdle(void) { for (;;) __asm__ volatile(""); }
  int main(void) {
    if (aw_node() != 0) return 0;
    puts("going");
    dawdle();
  }`;

test.each([
  ["jacobi.c", "cycleLimit", 24_000],
  ["ping-pong.c", "exit", 200_000],
])("%s has the plain build's output, trace and counters", async (name, ending, maxCycles) => {
  expect(await expectSameAsPlain(name, DEFAULT, maxCycles)).toMatchObject({ ending });
});

test.each([
  ["verilator", []],
  ["icarus", ["--set", "nodes=1"]],
])("Ctrl-C under %s writes the counters, and says where the nodes are", async (sim, set) => {
  const folder = scratchFolder({ "a.c": ENDLESS });
  const running = alewife(folder, ["run", "a.c", "--sim", sim, ...set, "--stats", "s.json"]);
  await once(running.stdout, "data");
  running.kill("SIGINT");
  const { exitCode, stderr } = await running;
  const stats = JSON.parse(readFileSync(path.join(folder, "s.json"), "utf8"));
  expect(stderr).toContain(`alewife: interrupted after ${stats.cycles} cycles\n`);
  expect(String(stderr).match(/^node \d: PC 0x\w+ in \w+/gm)).toHaveLength(stats.nodes.length);
  expect(stats.totals.instructions).toBeGreaterThan(stats.cycles / 10);
  expect(exitCode).toBe(130);
});

test("a terminal shows a long run's cycles, and what follows starts on a clean line", async () => {
  const folder = scratchFolder({
    "a.c": ENDLESS.replace('puts("going")', 'fputs("unfinished", stderr)'),
    "terminal.cjs": "process.stderr.isTTY = true;",
  });
  const env = { NODE_OPTIONS: "--require ./terminal.cjs" };
  const running = alewife(folder, ["run", "a.c"], { env });
  for await (const [text] of on(running.stderr, "data")) if (String(text).includes("Cycle")) break;
  running.kill("SIGINT");
  const { exitCode, stderr } = await running;
  const [shown, ending] = String(stderr).split("\r\x1b[K").slice(-2);
  expect(shown).toMatch(/^Cycle [1-9][\d,]+, at [1-9][\d,]* a second$/);
  expect(ending).toMatch(/^unfinished\nalewife: interrupted after \d+ cycles\n/);
  expect(exitCode).toBe(130);
});

test("a run tells of its progress, and can be interrupted by it", async () => {
  const files = [path.join(scratchFolder({ "a.c": ENDLESS }), "a.c")];
  const controller = new AbortController();
  const told: number[] = [];
  const { ending, diagnostics, stats } = await runProgram({
    files,
    parameters: DEFAULT,
    interrupt: controller.signal,
    onCycles: (cycles) => told.push(cycles) === 2 && controller.abort(),
  });
  expect(told.slice(0, 2)).toEqual([32_768, 65_536]);
  expect(stats.cycles).toBeGreaterThanOrEqual(65_536);
  expect(ending).toBe("interrupted");
  expect(diagnostics).toMatch(/^node 0: PC \w+ in dawdle\+/m);
});

test("an interrupt before the machine has started rejects the run", async () => {
  const run = { files: [example("hello.c")], parameters: DEFAULT, interrupt: AbortSignal.abort() };
  await expect(runProgram(run)).rejects.toThrow("aborted");
});

test("a run that never starts leaves the last run's trace", async () => {
  const trace = path.join(scratchFolder({ "trace.txt": "earlier" }), "trace.txt");
  const run = { files: [example("hello.c")], parameters: DEFAULT, trace };
  await expect(runProgram({ ...run, waves: { file: "waves.txt" } })).rejects.toThrow(".fst");
  expect(readFileSync(trace, "utf8")).toBe("earlier");
  await runProgram({ ...run, maxCycles: 1 });
  expect(readFileSync(trace, "utf8")).toMatch(/^# alewife-hdl trace/);
});
