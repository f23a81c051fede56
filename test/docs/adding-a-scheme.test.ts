import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { checkConfig, runProgram } from "../../index.js";
import { invalidationsAfter } from "../../tb/benches/cmmu/sharer-counts.js";
import { alewife } from "../cli/alewife.js";
import { scratchFolder } from "../scratch.js";

const [, EXAMPLE, COMMAND] = /## Adding a scheme[^]*?```ts\n([^]*?)```[^]*?```sh\n(.*)/.exec(
  readFileSync("docs/directories.md", "utf8"),
)!;

const SMALL = {
  nodes: 3,
  cpu: { contexts: 1 },
  cache: { instructionKiB: 1, dataKiB: 1 },
  memory: { privateKiB: 32, sharedKiB: 4 },
  cmmu: { transactionBuffers: 3 },
  ucu: { enabled: false },
};

/** Every node reads the word, and must then see node 0's write. */
const PROGRAM = `
#include <alewife.h>
int main(void) {
  volatile int *word = (int *)0x80000ff0;
  int before = *word;
  aw_barrier();
  if (aw_node() == 0) *word = before + 1;
  while (*word == before) continue;
  return 0;
}`;

const project = () =>
  scratchFolder({
    "range.ts": EXAMPLE,
    "main.c": PROGRAM,
    "alewife.config.json": JSON.stringify(SMALL),
  });

test("the manual's scheme passes the CMMU's benches, by the manual's command", async () => {
  const args = [...COMMAND.split(" ").slice(2), "--sim", "icarus"];
  const { stdout, stderr } = await alewife(project(), args);
  expect(stdout, String(stderr)).toContain("2 passed, 0 failed");
});

test("once a program has imported it, it records ranges, and a machine runs on it", async () => {
  const config = { ...SMALL, directory: { scheme: "Range", pointers: 1 } };
  expect(() => checkConfig(config)).toThrow(/is "Range". Allowed: limitless.* with --scheme/);

  // This checkout is not installed under its own name.
  const source = EXAMPLE.replace('"alewife-hdl"', JSON.stringify(path.resolve("index.js")));
  const folder = scratchFolder({ "range.ts": source, "main.c": PROGRAM });
  await import(path.join(folder, "range.ts"));

  const results = await invalidationsAfter(checkConfig({ ...config, nodes: 8 }), [[5], [2, 3, 5]]);
  expect(results.map(({ invalidated }) => invalidated)).toEqual([[5], [2, 3, 4, 5]]);
  expect(() => checkConfig({ directory: { scheme: "range", pointers: 0 } })).toThrow(
    "directory.pointers is 0, so range could name no reader. Allowed: at least 1",
  );
  const { status, stats } = await runProgram({
    files: [path.join(folder, "main.c")],
    parameters: checkConfig(config),
    simulator: "icarus",
    maxCycles: 20_000,
  });
  expect(status).toBe(0);
  expect(stats?.totals.invalidations).toBeGreaterThan(1);
});

test("a sweep's commands load it, and an edit outdates the points that use it", async () => {
  const folder = project();
  const sweep = ["sweep", "main.c", "--scheme", "range.ts", "--set", "nodes=1", "--sim", "icarus"];
  sweep.push("--vary", "directory.scheme=range,full-map");
  const outcomes = async (...flags: string[]) =>
    String((await alewife(folder, [...sweep, ...flags])).stdout).match(/^\w+/gm);

  const { stdout } = await alewife(folder, [...sweep, "--commands"]);
  expect(stdout).toMatch(/--scheme range.ts .* --point 1\n/);
  expect(await outcomes()).toEqual(["passed", "passed"]);
  expect(readdirSync(path.join(folder, "out/sweep/points"))).toHaveLength(2);
  writeFileSync(path.join(folder, "range.ts"), EXAMPLE.replace("node.ge(low)", "node.lt(low)"));
  const merged = await alewife(folder, [...sweep, "--merge"]);
  expect(merged.stdout).toMatch(
    /=range: \d+ cycles; measured on an earlier .*\n.*cycles; its speed-up is over/,
  );
});

test.for([
  [["--scheme", "range.ts", "--scheme", "./range.ts"], 0, "add --set directory.scheme=range"],
  [["--scheme", "range.ts", "--scheme", "copy.ts"], 1, /copy.ts:\d+.* named "range" already/],
  [["--scheme", "empty.ts"], 2, "empty.ts adds no directory scheme"],
] as const)("test --list %j", async ([flags, status, message]) => {
  const folder = scratchFolder({ "range.ts": EXAMPLE, "copy.ts": EXAMPLE, "empty.ts": "" });
  const { exitCode, stderr } = await alewife(folder, ["test", "--list", ...flags]);
  expect(stderr).toMatch(message);
  expect(exitCode).toBe(status);
});
