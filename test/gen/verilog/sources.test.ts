import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { emitVerilog, withoutSourceLines } from "../../../gen/verilog/index.js";
import { Bool, elaborate, instance, UInt } from "../../../hdl/lang/index.js";
import { Queue } from "../../../index.js";
import { simulate } from "../../../tb/sim/simulate.js";
import { alewife } from "../../cli/alewife.js";
import { readFolder, scratchFolder } from "../../scratch.js";
import { ice40Cells, lint, moduleOf, SIMULATIONS, verilogOf } from "./tools.js";

const WATCHDOG = `import { assert, Module, UInt, when } from "alewife-hdl";
export class Watchdog extends Module {
  readonly level = this.output(UInt(4));
  private readonly count = this.reg(UInt(4), 0);
  private readonly copy = this.reg(UInt(4));
  protected build(): void {
    when(this.count.lt(9), () => this.count.set(this.count.add(1)));
    this.copy.set(this.count);
    this.level.set(this.copy);
    assert(this.count.ne(3), "three");
  }
}`;
const BENCH = `import { bench, instance } from "alewife-hdl";
import { Watchdog } from "./rtl/watchdog.js";
export default bench("bites", (t) => { instance(Watchdog); t.tick(9); });`;
const PROJECT = { "package.json": "{}", "rtl/watchdog.ts": WATCHDOG, "a.bench.ts": BENCH };

async function emit(cwd: string, file: string, ...args: string[]) {
  const out = scratchFolder();
  expect(await alewife(cwd, ["emit", file, "--out", out, ...args])).toMatchObject({ exitCode: 0 });
  const files = Object.entries(readFolder(path.join(out, "rtl")));
  return new Map(files.filter(([name]) => name.endsWith(".v")));
}

test("a module names its file and each process its line, from the user's project", async () => {
  const [first, second] = [scratchFolder(PROJECT), scratchFolder(PROJECT)];
  const files = await emit(first, "rtl/watchdog.ts");
  const places = files.get("watchdog.v")!.matchAll(/\/\/ Source: (.*)/g);
  expect([...places].map(([, place]) => place)).toEqual(
    ["", ":4", ":7", ":8", ":10"].map((line) => `rtl/watchdog.ts${line}`),
  );
  expect(await emit(path.join(second, "rtl"), "watchdog.ts")).toEqual(files);
});

test("a module of the library names its own lines, wherever it is placed", () => {
  const params = { type: UInt(8), depth: 4 };
  const alone = emitVerilog(elaborate(Queue, params)).files.get("queue.v")!;
  const placed = verilogOf((m) => {
    const { enqueue, dequeue } = instance(Queue<UInt>, params);
    m.go = m.input(Bool);
    [enqueue.valid, dequeue.ready].forEach((each) => each.set(m.go));
    enqueue.payload.set(1);
    (m.data = m.output(UInt(8))).set(dequeue.payload);
  });
  expect(placed.files.get("queue.v")).toBe(alone);
  const [, file, line] = /Source: (.*):(\d+)\n *always/.exec(alone)!;
  expect(file).toBe("hdl/lib/queue.ts");
  expect(readFileSync(file, "utf8").split("\n")[Number(line) - 1]).toMatch(/when\(|\.set\(/);
});

test("a failed assertion reaches the user of test with its line", async () => {
  const cwd = scratchFolder(PROJECT);
  const args = ["test", "a.bench.ts", "--sim", "icarus"];
  const { stdout } = await alewife(cwd, args, { env: { TMPDIR: cwd } });
  expect(stdout).toMatch(/ASSERTION FAILED in cycle 3 at .*: three \(rtl\/watchdog\.ts:10\)/);
});

test("a file's name stays text", async () => {
  const name = 'verilator "é" $finish; `x */synthesis translate_off.ts';
  const source = { "package.json": "{}", [name]: WATCHDOG };
  const verilog = { top: "watchdog", files: await emit(scratchFolder(source), name) };
  expect(await lint(verilog)).toBe("");
  expect(await ice40Cells(verilog)).toHaveProperty("SB_DFF");
  const printed = `three (${name.replace("`", "%60")}:10)`;
  for (const way of Object.keys(SIMULATIONS)) {
    expect(await SIMULATIONS[way](verilog)).toEqual([expect.stringContaining(printed)]);
  }
});

test("a line break in a file's name does not end the comment", async () => {
  const name = "a\nendmodule.ts";
  const files = await emit(scratchFolder({ [name]: WATCHDOG }), name);
  expect(files.get("watchdog.v")).toContain("// Source: a%0Aendmodule.ts:7\n");
  expect(await lint({ top: "watchdog", files })).toBe("");
});

test("moving source lines builds no new model, and the new line is reported", async () => {
  const cacheDir = scratchFolder();
  const cwd = scratchFolder({ "a.ts": WATCHDOG, "b.ts": `\n\n${WATCHDOG}` });
  for (const [file, line] of [
    ["a.ts", 10],
    ["b.ts", 12],
  ] as const) {
    const design = { top: "watchdog", files: await emit(cwd, file) };
    const { failedAssertions } = await simulate(design, { simulator: "icarus", cacheDir });
    expect(failedAssertions).toEqual([expect.stringContaining(`three (${file}:${line})`)]);
  }
  expect(readdirSync(path.join(cacheDir, "v1/icarus"))).toHaveLength(1);
});

test("a black box's comments stay part of a cache's key", () => {
  const files = new Map([["old.v", "// Source: a.v:1\n// synthesis translate_off\n"]]);
  expect(withoutSourceLines(files).files).toEqual(files);
});

test("modules that differ only in their lines are one", () => {
  const first = moduleOf((m) => (m.tick = m.output(Bool)).set(m.reg(Bool, 1)), "Same");
  const second = moduleOf((m) => (m.tick = m.output(Bool)).set(m.reg(Bool, 1)), "Same");
  const { files } = verilogOf((m) => {
    const [a, b]: any[] = [instance(first), instance(second)];
    (m.both = m.output(Bool)).set(a.tick.and(b.tick));
  });
  expect([...files.keys()]).toEqual(["same.v", "top.v"]);
});

test("emit puts --prefix before every name, and refuses one that is no name", async () => {
  const cwd = scratchFolder(PROJECT);
  const files = await emit(cwd, "rtl/watchdog.ts", "--prefix", "acme_");
  expect(files.get("acme_watchdog.v")).toContain("module acme_watchdog (");
  for (const prefix of ["../", "1st_", ""]) {
    expect(await alewife(cwd, ["emit", "rtl/watchdog.ts", "--prefix", prefix])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining(`--prefix is "${prefix}". Allowed: letters`),
    });
  }
});
