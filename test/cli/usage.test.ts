import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadConfig } from "../../gen/config/load.js";
import { readFolder, scratchFolder } from "../scratch.js";
import { alewife } from "./alewife.js";

test.each([
  [[], "name a command"],
  [["genrate"], "Did you mean generate?"],
  [["generate", "--outt", "x"], "Unknown argument: outt"],
  [["generate", "--out"], "--out needs a value"],
  [["generate", "--config", "bad.yaml"], "bad.yaml:2: nodes is 0. Allowed"],
  [["run", "--set", "node=2", "a.c"], "Did you mean nodes?"],
  [["run", "a.c", "--sim", "vcs"], "Allowed: verilator or icarus"],
  [["run", "a.c", "--max-cycles", "-1"], '--max-cycles is "-1"'],
  [["run", "--trace", "a.c", "b.c"], "will not write over a.c"],
  [["run", "a.c", "--stats", "notes"], "will not write over notes: it is not a file of counters"],
  [["run", "a.c", "--report", "alewife.config.json"], "will not write over alewife.config.json"],
  [["test", "--sim", "icarus", "--junit", "notes"], "will not write over notes"],
  [["run", "a.c", "--stats", "."], "cannot write .: it is a folder"],
  [["run", "a.c", "--cflags='"], "--cflags cannot be split"],
  [["generate", "--", "x"], "only run and sweep take arguments"],
  [["run", "--kernel", "a.c", "--", "x"], "the kernel gives its programs no arguments"],
  [["test", "nonesuch"], 'no bench matches "nonesuch"'],
])("%j is bad usage", async (args, message) => {
  const files = { "bad.yaml": "\nnodes: 0", "a.c": "", notes: "mine" };
  const folder = scratchFolder(files);
  const { exitCode, stdout, stderr } = await alewife(folder, args);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: "" });
  expect(readFolder(folder)).toEqual(files);
});

test("--version is the package's", async () => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  expect((await alewife(scratchFolder(), ["--version"])).stdout).toBe(`${version}\n`);
});

test("init writes a config once", async () => {
  const folder = scratchFolder();
  expect((await alewife(folder, ["init", "--set", "nodes=9"])).exitCode).toBe(0);
  const again = await alewife(folder, ["init"]);
  expect(again).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("exists already") });
  expect((await loadConfig({ file: `${folder}/alewife.config.yaml` })).nodes).toBe(9);
});

test("doctor passes here, and names the packages that a bare machine lacks", async () => {
  const folder = scratchFolder();
  const healthy = await alewife(folder, ["doctor"]);
  expect(healthy.stdout).toMatch(/^ok +verilator +Verilator \d/m);
  expect(healthy.exitCode).toBe(0);
  const bare = await alewife(folder, ["doctor"], { env: { PATH: folder } });
  for (const name of ["verilator", "iverilog", "gcc-sparc64-linux-gnu"]) {
    expect(bare.stdout).toMatch(new RegExp(`^PROBLEM .*install.* ${name}`, "m"));
  }
  expect(bare.exitCode).toBe(1);
});
