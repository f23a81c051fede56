import { readFileSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { checkConfig } from "../../index.js";
import { generateMachine } from "../../tb/generate.js";
import { readFolder, scratchFolder } from "../scratch.js";
import { expectShippedFilesTested } from "../tb/benches/shipped.js";
import { alewife } from "./alewife.js";

async function generate(...settings: string[]) {
  const folder = scratchFolder();
  const args = ["generate", ...settings.flatMap((setting) => ["--set", setting])];
  // Only Node is needed.
  const { exitCode, stderr } = await alewife(folder, args, { env: { PATH: "" } });
  expect(exitCode, String(stderr)).toBe(0);
  return path.join(folder, "out");
}

test.for([
  ["nodes=4"],
  [
    "nodes=1",
    "cpu.contexts=1",
    "cpu.windows=3",
    "memory.privateKiB=1",
    "memory.sharedKiB=1",
    "directory.pointers=0",
  ],
  [
    "nodes=7",
    "cpu.contexts=8",
    "cache.dataKiB=256",
    "memory.sharedKiB=3",
    "memory.latency=256",
    "directory.scheme=full-map",
    "network.flitBits=64",
  ],
])("the Verilog of %s… passes Verilator's lint, and has benches", async (settings) => {
  const out = await generate(...settings);
  const cwd = path.join(out, "rtl");
  const read = (folder: string) => new Map(Object.entries(readFolder(path.join(out, folder))));
  expectShippedFilesTested({ rtl: read("rtl"), tb: read("tb") });
  const files = readFileSync(path.join(cwd, "files.f"), "utf8").trim().split("\n");
  const blocks = ["top", "node", "sparcle", "cmmu", "router"];
  expect(files).toEqual(expect.arrayContaining(blocks.map((name) => `alewife_${name}.v`)));
  const lint = await execa(
    "verilator",
    ["--lint-only", "-Wall", "--top-module", "alewife_top", "-f", "files.f"],
    { cwd, reject: false },
  );
  expect(lint.stderr).toBe("");
});

test("the output is the same every time, and its Makefile runs a bench", async () => {
  const [first, second] = [await generate("nodes=2"), await generate("nodes=2")];
  expect(readFolder(first)).toEqual(readFolder(second));
  // This process has another compiler and another working directory.
  const { rtl, tb } = generateMachine(checkConfig({ nodes: 2 }));
  expect(readFolder(path.join(first, "rtl"))).toMatchObject(Object.fromEntries(rtl));
  expect(readFolder(path.join(first, "tb"))).toEqual(Object.fromEntries(tb));
  const { stdout } = await execa("make", ["SIM=icarus", "machine"], {
    cwd: path.join(first, "tb"),
  });
  expect(stdout).toContain("PASS machine");
});
