import { chmodSync, readFileSync } from "node:fs";
import path from "node:path";
import { Linter } from "eslint";
import { execa } from "execa";
import typescript from "typescript-eslint";
import { expect, test } from "vitest";
import { layers } from "../../scripts/lint-layers.js";
import { scratchFolder } from "../scratch.js";

/** Runs set-up in a bare clone, where the only programs are stand-ins that log their arguments. */
async function setUp(level: string, programs: string[], files: Record<string, string> = {}) {
  const logger = '#!/bin/sh\necho "${0##*/} $*" >> log\n';
  const cwd = scratchFolder({
    "package.json": '{"type": "module"}',
    "package-lock.json": '{"packages": {"": {}, "node_modules/a": {"version": "1"}}}',
    "scripts/setup.js": readFileSync("scripts/setup.js"),
    "scripts/system-packages.txt": "# note\nstart one a b\nstart two c\ntest three d\n",
    log: "",
    ...Object.fromEntries(programs.map((name) => [`bin/${name}`, logger])),
    ...files,
  });
  for (const name of programs) chmodSync(path.join(cwd, "bin", name), 0o755);
  const env = { PATH: path.join(cwd, "bin") };
  const run = await execa(process.execPath, ["scripts/setup.js", level], {
    cwd,
    env,
    reject: false,
  });
  return { ...run, log: readFileSync(path.join(cwd, "log"), "utf8") };
}

test("installs just what is missing, and says so", async () => {
  const { exitCode, stderr, log } = await setUp("test", ["b", "apt-get", "env", "sudo", "npm"]);
  expect(exitCode).toBe(0);
  expect(stderr).toContain("with apt-get: two three");
  expect(log).toMatch(/update\n.* install .* two three\nnpm ci /);
});

test("does nothing when all is there", async () => {
  const installed = '{"packages": {"node_modules/a": {"version": "1"}}}';
  const run = await setUp("start", ["a", "c", "npm"], {
    "node_modules/.package-lock.json": installed,
  });
  expect(run).toMatchObject({ exitCode: 0, stderr: "", log: "" });
});

test("without apt, names what to install", async () => {
  const { exitCode, stderr } = await setUp("start", ["npm"]);
  expect(exitCode).toBe(1);
  expect(stderr).toMatch(/install these tools.*: one two$/);
});

test.each([
  ["hdl/cmmu/a.js", "../lib/b.js", true],
  ["hdl/cmmu/a.js", "../router/b.js", false],
  ["hdl/lib/a.js", "../defs/b.js", false],
  ["hdl/lib/a.js", "zod", false],
  ["gen/verilog/a.js", "fs-extra", false],
  ["gen/config/a.js", "zod", true],
  ["hdl/bridge/a.js", "../cmmu/b.js", false],
  ["gen/fpga/a.js", "../../tb/sim/b.js", false],
  ["tb/lang/a.js", "../../host/run/b.js", false],
  ["host/run/a.js", "../../tb/sim/b.js", true],
  ["host/run/a.js", "../../cli/b.js", false],
  ["tb/lang/a.js", "alewife-hdl", false],
  ["tb/lang/a.js", path.resolve("cli/b.js"), false],
  ["gen/new/a.js", "./b.js", false],
])("the linter's verdict on %s importing %s is %s", (file, specifier, allowed) => {
  const config = {
    languageOptions: { parser: typescript.parser },
    plugins: { own: { rules: { layers } } },
    rules: { "own/layers": "error" },
  } as const;
  for (const code of [`export * from "${specifier}";`, `type T = import("${specifier}").T;`]) {
    const messages = new Linter().verify(code, config, path.resolve(file));
    expect(messages.map(({ ruleId }) => ruleId)).toEqual(allowed ? [] : ["own/layers"]);
  }
});
