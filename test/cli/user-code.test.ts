import { execa } from "execa";
import { expect, test } from "vitest";
import { FORMATS } from "../../cli/outputs.js";
import { readFolder, scratchFolder } from "../scratch.js";
import { alewife, COUNTER, COUNTER_BENCHES } from "./alewife.js";

test.each(["module", "commonjs"])("emit works in a package of type %s", async (type) => {
  const folder = scratchFolder({ "package.json": JSON.stringify({ type }), "counter.ts": COUNTER });
  const args = [
    "emit",
    "counter.ts",
    "--top",
    "UpCounter",
    "--param",
    "width=0xc",
    "--out",
    "o ut",
  ];
  expect(await alewife(folder, args)).toMatchObject({ stderr: "", exitCode: 0 });
  const files = readFolder(`${folder}/o ut`);
  expect(files["rtl/files.f"]).toBe("up_counter.v\n");
  expect(files["rtl/up_counter.v"]).toMatch(/output .*\[11:0\] +count/);
});

test.each([
  ["a wrong class", COUNTER, ["--top", "Down"], 2, "a.ts exports: UpCounter"],
  ["no module", "export const a = 1;", [], 2, "exports no class that extends Module"],
  ["a missing parameter", COUNTER, [], 1, "a.ts:6: out-of-range"],
  ["a seed for a module", COUNTER, ["--seed", "2"], 2, "--seed is for a file of benches"],
  ["a syntax error", "export class {{", [], 1, "a.ts:1:"],
  ["a missing import", 'export * from "./b.js";', [], 1, "Cannot find module"],
])("emit reports %s", async (_, source, args, status, message) => {
  const folder = scratchFolder({ "a.ts": source });
  const { exitCode, stderr } = await alewife(folder, ["emit", "a.ts", ...args]);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(exitCode).toBe(status);
  expect(Object.keys(readFolder(folder))).toEqual(["a.ts"]);
});

test("Ctrl-C ends a user's endless loop", async () => {
  const source = 'import { writeSync } from "node:fs"; writeSync(1, "in"); for (;;);';
  const child = alewife(scratchFolder({ "a.ts": source }), ["emit", "a.ts"]);
  child.stdout.once("data", () => child.kill("SIGINT"));
  expect((await child).signal).toBe("SIGINT");
});

test("test runs a user's benches, and reports each in JUnit XML", async () => {
  const folder = scratchFolder({ "counter.ts": COUNTER, "counter.bench.ts": COUNTER_BENCHES });
  const args = ["test", "counter.bench.ts", "--sim", "icarus", "--seed", "5"];
  const env = { TMPDIR: folder };
  const { exitCode, stdout } = await alewife(folder, [...args, "--junit", "a/b.xml"], { env });
  expect(stdout).toContain("PASS right (4 cycles)");
  expect(stdout).toContain(
    "FAIL wrong: counter.bench.ts:10: <a & b>: count is 3 (0x3), expected 4 (0x4) (cycle 3, seed 5)\nwaveform: ",
  );
  expect(stdout).toMatch(/FAIL unfit: .*counter.bench.ts:10: literal-too-wide/);
  expect(stdout).toMatch(/\n1 passed, 2 failed\n$/);
  expect(exitCode).toBe(1);
  const xml = readFolder(folder)["a/b.xml"];
  expect(xml).toContain('<testsuite name="icarus" tests="3" failures="2" errors="0">');
  expect(xml).toMatch(FORMATS.junit.opening);
  expect(xml).toContain("&#60;a &#38; b&#62;");

  expect(await alewife(folder, [...args, "r*t"])).toMatchObject({
    exitCode: 0,
    stdout: "PASS right (4 cycles)\n1 passed, 0 failed\n",
  });
});

test("emit writes a file's benches, with their modules and a Makefile", async () => {
  const source = COUNTER_BENCHES.replace(', counts("unfit", 99)', "");
  const folder = scratchFolder({ "counter.ts": COUNTER, "counter.bench.ts": source });
  const args = ["emit", "counter.bench.ts", "--seed", "5", "--prefix", "acme_", "--out", "my out"];
  const emitted = await alewife(folder, args);
  expect(emitted).toMatchObject({ stderr: "", exitCode: 0 });
  expect(emitted.stdout).toContain("make -C 'my out/tb'");
  expect(readFolder(folder)["my out/rtl/files.f"]).toBe("acme_up_counter.v\n");
  const { stdout } = await execa("make", ["-kC", `${folder}/my out/tb`, "SIM=icarus"], {
    reject: false,
  });
  expect(stdout).toContain("PASS right (4 cycles, seed 5)");
  expect(stdout).toContain("FAIL wrong: counter.bench.ts:10: <a & b>: count is 3");
});

test("test runs a live bench, and emit leaves it out", async () => {
  const source = `
import { liveBench } from "alewife-hdl";
import { UpCounter } from "./counter.js";

export const counts = liveBench("counts", UpCounter, { width: 8 }, async (t, dut) => {
  t.set(dut.enable, 1);
  while (!(await t.get(dut.count.eq(5)))) await t.tick();
  t.expect(dut.count, 5);
});
`;
  const folder = scratchFolder({ "counter.ts": COUNTER, "a.bench.ts": source });
  expect(await alewife(folder, ["test", "a.bench.ts", "--sim", "icarus"])).toMatchObject({
    exitCode: 0,
    stdout: "PASS counts (6 cycles)\n1 passed, 0 failed\n",
  });
  expect(await alewife(folder, ["emit", "a.bench.ts"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("live benches need Node"),
  });
});

test("emit takes JavaScript that imports TypeScript, and a reset style", async () => {
  const folder = scratchFolder({ "counter.ts": COUNTER, "a.js": 'export * from "./counter.ts";' });
  const args = ["emit", "a.js", "--param", "width=2", "--reset", "async"];
  expect(await alewife(folder, args)).toMatchObject({ stderr: "", exitCode: 0 });
  expect(readFolder(folder)["out/rtl/up_counter.v"]).toContain("posedge clk or posedge reset");
});
