import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { FORMATS } from "../../cli/outputs.js";
import { compileElf } from "../../gen/firmware/build.js";
import { scratchFolder } from "../scratch.js";
import { alewife } from "./alewife.js";

const example = (name: string) => path.resolve("sw/examples", name);

function run(body: string, ...args: string[]) {
  const source = `#include <alewife.h>\n#include <stdio.h>\n#include <stdlib.h>\n${body}\n`;
  return alewife(scratchFolder({ "my program.c": source }), ["run", "my program.c", ...args]);
}

test("hello takes the same cycles, and prints the same, on both simulators", async () => {
  const folder = scratchFolder();
  const on = async (sim: string) => {
    const args = ["run", example("hello.c"), "--sim", sim, "--stats", `${sim}.json`];
    const { exitCode, stdout } = await alewife(folder, args);
    return {
      exitCode,
      stdout,
      stats: JSON.parse(readFileSync(path.join(folder, `${sim}.json`), "utf8")),
    };
  };
  const verilator = await on("verilator");
  expect(String(verilator.stdout).split("\n").sort()).toEqual([
    "",
    ...[0, 1, 2, 3].map((node) => `Hello from node ${node} of 4`),
  ]);
  expect(verilator.exitCode).toBe(0);
  expect(verilator.stats.nodes).toHaveLength(4);
  expect(verilator.stats.totals.instructions).toBeGreaterThan(verilator.stats.cycles);
  expect(await on("icarus")).toEqual(verilator);
});

test("each output is known again by the next run, and a full disk is named", async () => {
  const folder = scratchFolder({ "a.c": "int main(void) {}" });
  const run = ["run", "a.c", "--sim", "icarus", "--set", "nodes=1", "--max-cycles", "20"];
  const files = { stats: "s", report: "r", trace: "t", waves: "w.vcd" };
  await alewife(folder, [...run, ...Object.entries(files).map((pair) => `--${pair.join("=")}`)]);
  const full = await alewife(folder, [...run, "--waves", "w.fst", "--stats", "/dev/full"]);
  expect(full.stderr).toContain("cannot write /dev/full: no space left on device");
  expect(full.exitCode).toBe(125);
  for (const [option, name] of [...Object.entries(files), ["waves", "w.fst"]]) {
    const text = readFileSync(path.join(folder, name), "latin1");
    const matching = Object.entries(FORMATS).filter(([, { opening }]) => opening.test(text));
    expect(matching.map(([each]) => each)).toEqual([option]);
  }
});

test("main gets its arguments as they were typed, also in a stripped executable", async () => {
  const source = `#include <alewife.h>
    #include <stdio.h>
    int main(int argc, char **argv, char **environment) {
      for (int i = 1; i < argc && aw_node() == 3; i++) puts(argv[i]);
      return argv[argc] || *environment;
    }`;
  const folder = scratchFolder({ "a.c": source });
  const elf = await compileElf({ files: [path.join(folder, "a.c")], cflags: ["-s"] });
  writeFileSync(path.join(folder, "stripped"), elf);
  const args = ["--help", "", "007", "a 'b' é", "--", "-x", "y".repeat(500)];
  for (const file of ["a.c", "stripped"]) {
    const { exitCode, stdout } = await alewife(folder, ["run", file, "--", ...args]);
    expect({ exitCode, stdout }).toEqual({ exitCode: 0, stdout: `${args.join("\n")}\n` });
  }
});

test("Jacobi checks itself", async () => {
  const { exitCode, stdout } = await alewife(scratchFolder(), ["run", example("jacobi.c")]);
  expect(stdout).toContain("PASS");
  expect(exitCode).toBe(0);
});

test.for([
  ["int main() { return aw_node() == 2 ? 7 : 0; }", 7, /^$/],
  ["int main() { if (aw_node() == 1) exit(3); for (;;); }", 3, /^$/],
  ["int main() { abort(); }", 134, /abort/],
  [
    "__attribute__((noinline)) void bad() { __builtin_trap(); } int main() { if (aw_node() == 3) bad(); }",
    134,
    /node 3: unhandled trap 0x85 .* in bad\+/,
  ],
  [
    "int main() { if (aw_node() != 1) aw_barrier(); }",
    124,
    /hung[^]*node 0: PC 0x\w+ in [^]*node 1: .*main has returned/,
  ],
  ["int main() { oops }", 125, /my program\.c:4:\d+: error/],
  ["char big[2 << 20]; int main() { return big[aw_node()]++; }", 125, /memory\.privateKiB/],
] as const)("%s", async ([body, status, message]) => {
  const { exitCode, stdout, stderr } = await run(body);
  expect(String(stderr).replace(/^(Compiling|Translating|Waiting).*\n/gm, "")).toMatch(message);
  expect({ exitCode, stdout }).toEqual({ exitCode: status, stdout: "" });
});

test("the cycle limit shows where each node is, and what it waits for", async () => {
  const fight = "AW_SHARED static volatile int x; int main() { for (;;) x++; }";
  const { exitCode, stderr } = await run(fight, "--max-cycles", "3000");
  expect(stderr).toMatch(/after 3000 cycles[^]*node 3: PC 0x\w+ in main\+/);
  expect(stderr).toMatch(/pending transaction: (reading|writing), line 0x8000\w+ in x\+/);
  expect(exitCode).toBe(124);
});
