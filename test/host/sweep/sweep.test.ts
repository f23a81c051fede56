import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { parseHTML } from "linkedom";
import { expect, test, vi } from "vitest";
import { checkConfig } from "../../../gen/config/check.js";
import { machineDesign } from "../../../host/simulation/machine-design.js";
import { alewife } from "../../cli/alewife.js";
import { scratchFolder } from "../../scratch.js";

const HOSTILE = '=<img src=x> "a" $(b) it\'s.c';
const PROGRAM = `
#include <alewife.h>
#include <stdio.h>
int main(void) {
  for (volatile int i = 0; i < WORK; i++);
  aw_barrier();
  if (aw_node() == 0) puts("</pre><script>alert(1)</script>");
  return WORK == 7;
}`;

// Both accepted configs are the default machine, so no other model is built.
const SWEEP = [
  "sweep",
  HOSTILE,
  "--vary",
  "cflags=-DWORK=10,-DWORK=7,-DWORK=2000,-DWORK=",
  "--vary",
  "cpu.windows=8,2",
  "--out",
  "the results",
];

const project = () => scratchFolder({ [HOSTILE]: PROGRAM });
const read = (folder: string, name: string) =>
  readFileSync(path.join(folder, "the results", name), "utf8");
const outcomes = (folder: string) =>
  JSON.parse(read(folder, "results.json")).points.map(({ outcome }: any) => outcome);
const OUTCOMES = ["passed", "failed", "passed", "failed"].flatMap((outcome) => [
  outcome,
  "refused",
]);

/** When each finished point was written. */
function pointTimes(folder: string) {
  const points = path.join(folder, "the results", "points");
  const names = readdirSync(points).filter((name) => name.endsWith(".json"));
  return Object.fromEntries(names.map((name) => [name, statSync(path.join(points, name)).mtimeMs]));
}

test("a killed sweep resumes, and reports points that fail or are refused", async () => {
  const folder = project();
  const killed = alewife(folder, [...SWEEP, "--jobs", "1"]);
  await vi.waitFor(() => expect(pointTimes(folder)).not.toEqual({}), { timeout: 500_000 });
  killed.kill("SIGKILL");
  await killed;
  const [kept] = Object.entries(pointTimes(folder));

  const { exitCode, stdout } = await alewife(folder, SWEEP);
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(
    /refused cflags=-DWORK=10 cpu.windows=2: .*Allowed: a whole number from 3/,
  );
  expect(Object.entries(pointTimes(folder))).toContainEqual(kept);
  expect(outcomes(folder)).toEqual(OUTCOMES);

  const [quick, , , , slow] = JSON.parse(read(folder, "results.json")).points;
  expect(slow.measures.cycles).toBeGreaterThan(quick.measures.cycles + 2000);
  expect(slow.measures.speedUp).toBe(quick.measures.cycles / slow.measures.cycles);
  expect(quick.measures.flits).toBeGreaterThan(0);
  expect(read(folder, "results.csv")).toContain(
    `\n1,'-DWORK=10,8,passed,0,${quick.measures.cycles},1,`,
  );

  const { document } = parseHTML(read(folder, "report.html")) as any;
  expect(document.querySelector("h1").textContent).toBe(HOSTILE);
  expect(document.querySelector("details pre").textContent).toBe(quick.output);
  expect(document.querySelectorAll("script, img, link")).toHaveLength(0);
  const charts = [...document.querySelectorAll("section > div > h3")].map((h) => h.textContent);
  expect(charts).toHaveLength(9);
  expect(charts.at(-1)).toBe("Data misses, by cause");

  writeFileSync(path.join(folder, HOSTILE), PROGRAM.replace("WORK == 7", "WORK == 10"));
  const single = await alewife(folder, [...SWEEP, "--point", "1"]);
  expect(single.stderr).toContain("point 1 failed: the program ended with status 1");
  await alewife(folder, [...SWEEP, "--merge"]);
  // The edit changes what the first two compile to, and only the first has run again.
  const accepted = outcomes(folder).filter((outcome: string) => outcome !== "refused");
  expect(accepted).toEqual(["failed", "failed", "passed", "failed"]);
  const [rerun, , outdated, , same] = JSON.parse(read(folder, "results.json")).points;
  expect([rerun.earlier, outdated.earlier, same.earlier]).toEqual([undefined, true, undefined]);
  expect(rerun.history).toMatchObject([{ status: 0, stats: quick.stats }]);
  const { cold, capacityOrConflict, trueSharing, falseSharing } = rerun.stats.misses.totals;
  const causes = [cold, capacityOrConflict, trueSharing, falseSharing].join();
  expect(read(folder, "results.csv")).toContain(`,false,${quick.measures.cycles},${causes}\n`);

  const before = [pointTimes(folder), read(folder, "results.csv")];
  rmSync(path.join(folder, HOSTILE));
  expect((await alewife(folder, SWEEP)).stderr).toContain("Cannot read");
  expect([pointTimes(folder), read(folder, "results.csv")]).toEqual(before);
});

test("GNU parallel runs the printed commands, and the points merge", async () => {
  const folder = project();
  const commands = String((await alewife(folder, [...SWEEP, "--commands"])).stdout);
  expect(commands.trim().split("\n")).toHaveLength(4);
  await alewife(folder, [...SWEEP, "--merge"]);
  expect(outcomes(folder)).toContain("missing");
  const { exitCode } = await execa("parallel", [], { input: commands, cwd: "/", reject: false });
  expect(exitCode).toBe(2);
  await alewife(folder, [...SWEEP, "--merge"]);
  expect(outcomes(folder)).toEqual(OUTCOMES);
});

test.for([
  [["--vary", "node=1,2"], "Did you mean nodes?"],
  [["--vary", "nodes=1,,2"], "expected key=a,b,c"],
  [["--vary", "nodes=0,513"], 'nodes is "0"'],
  [["--vary", "nodes=1", "--out", "."], "will not write over results.csv"],
] as const)("%j is refused", async ([args, message]) => {
  const folder = scratchFolder({ "results.csv": "mine", "points/mine": "", "a.c": "" });
  const { exitCode, stderr } = await alewife(folder, ["sweep", "a.c", ...args]);
  expect(stderr).toContain(message);
  expect(exitCode).toBe(2);
});

test("a program that stops compiling does not cost the sweep its finished runs", async () => {
  const folder = scratchFolder({ "main.c": "int main(void) {}" });
  const sweep = ["sweep", "main.c", "--vary", "nodes=1", "--sim", "icarus", "--out", "the results"];
  expect((await alewife(folder, sweep)).exitCode).toBe(0);
  // A run that was repeated would not have this output.
  const [name] = Object.keys(pointTimes(folder));
  const record = { ...JSON.parse(read(folder, `points/${name}`)), output: "kept" };
  writeFileSync(path.join(folder, "the results", "points", name), JSON.stringify(record));

  writeFileSync(path.join(folder, "main.c"), "int main(void) {");
  const kept = { earlier: true, output: "kept", measures: { cycles: record.stats.cycles } };
  for (const [flags, outcome] of [
    [["--merge"], "passed"],
    [[], "failed"],
    [[], "failed"],
  ] as const) {
    const { exitCode, stdout } = await alewife(folder, [...sweep, ...flags]);
    expect(stdout).toMatch(/cycles; measured on an earlier program or Verilog; Could not compile/);
    expect(exitCode).toBe(1);
    expect(JSON.parse(read(folder, "results.json")).points).toMatchObject([{ ...kept, outcome }]);
  }
  expect(read(folder, "report.html")).toContain("earlier program or Verilog");
  writeFileSync(path.join(folder, "main.c"), "int main(void) {}");
  await alewife(folder, sweep);
  expect(JSON.parse(read(folder, "results.json")).points).toMatchObject([
    { outcome: "passed", output: "kept", measures: { speedUp: 1 } },
  ]);
});

test("a simulator that ends early leaves no result, and the next sweep runs the point", async () => {
  const folder = scratchFolder({ "main.c": "int main(int n, char **v) { return n - 2; }" });
  writeFileSync(path.join(folder, "vvp"), "#!/bin/sh\n", { mode: 0o755 });
  const flags = ["--vary", "nodes=1", "--sim", "icarus", "--out", "the results"];
  const sweep = (...more: string[]) => ["sweep", "main.c", ...flags, ...more, "--", "--commands"];
  const env = { PATH: `${folder}${path.delimiter}${process.env.PATH}` };
  const broken = await alewife(folder, sweep(), { env });
  expect(broken.stdout).toMatch(/^missing nodes=1: the simulator ended before/);
  expect([broken.exitCode, pointTimes(folder)]).toEqual([1, {}]);

  const { stdout } = await alewife(folder, sweep("--commands"));
  await execa("sh", [], { input: String(stdout) });
  expect((await alewife(folder, sweep("--merge"))).exitCode).toBe(0);
});

test("keys that a machine ignores do not make it another machine", () => {
  const design = (pointers: number, region: number) =>
    machineDesign(checkConfig({ nodes: 2, directory: { scheme: "full-map", pointers, region } }))
      .files;
  expect(design(1, 2)).toEqual(design(3, 0));
});

test("run --report draws each node and link", async () => {
  const folder = project();
  await alewife(folder, ["run", HOSTILE, "--cflags=-DWORK=1", "--report", "run.html"]);
  const { document } = parseHTML(readFileSync(path.join(folder, "run.html"), "utf8")) as any;
  expect(document.querySelectorAll("script, img")).toHaveLength(0);
  expect(document.querySelectorAll('[aria-label="arrow"] path')).toHaveLength(8);
  expect(document.querySelector('[aria-label="bar"]').children).toHaveLength(4 * 3);
  expect(document.querySelector("details pre").textContent).toContain("<script>");
});
