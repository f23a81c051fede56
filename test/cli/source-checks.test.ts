import { writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { readFolder, scratchFolder } from "../scratch.js";
import { alewife } from "./alewife.js";

const helper = (body: string) => `import type { Bool } from "alewife-hdl";
export const both = (a: Bool, b: Bool) => ${body};`;

const PROJECT = {
  "helper.ts": helper("a && b"),
  "gate.ts": `import { Bool, Module, synchronise } from "alewife-hdl";
    import { both } from "./helper.js";
    export class Gate extends Module {
      readonly a = this.input(Bool);
      readonly b = this.input(Bool);
      readonly y = this.output(Bool);
      protected build() { this.y.set(synchronise(both(this.a, this.b))); }
    }`,
  "gate.bench.ts": `import { bench, instance, streamOf, Bool } from "alewife-hdl";
    import { Gate } from "./gate.js";
    export default bench("gate", (t) => t.receive(streamOf(Bool.of(1), t.clockDomain(Bool.of(1)).run(() => {
      const gate = instance(Gate);
      gate.a.set(t.cycle.eq(9));
      return gate.y;
    })), [0]));`,
  "probe.cjs": `process.on("exit", () => {
    const loaded = Object.keys(require.cache).some((file) => file.endsWith("/typescript.js"));
    if (loaded) require("node:fs").writeSync(1, "the compiler was loaded");
  });`,
};

test("emit, test and synth refuse a slip in an imported file, until it is mended", async () => {
  const cwd = scratchFolder(PROJECT);
  const env = {
    NODE_OPTIONS: "--require ./probe.cjs",
    ALEWIFE_CACHE: scratchFolder(),
    TMPDIR: cwd,
  };
  const run = (...args: string[]) => alewife(cwd, args, { env });
  const refused = {
    exitCode: 1,
    stderr: expect.stringMatching(/helper\.ts:2: not-javascript: .*\n +fix: write a\.and\(b\)/),
  };
  expect(await run("emit", "gate.ts")).toMatchObject({
    ...refused,
    stdout: "the compiler was loaded",
  });
  expect(await run("synth", "gate.ts", "--target", "ice40")).toMatchObject({
    ...refused,
    stdout: "",
  });
  expect(await run("test", "gate.bench.ts")).toMatchObject(refused);

  writeFileSync(path.join(cwd, "helper.ts"), helper("a.and(b)"));
  const warned = /^alewife: warning: .*gate\.ts:7: unsafe-crossing/m;
  expect(await run("emit", "gate.ts")).toMatchObject({
    exitCode: 0,
    stderr: expect.stringMatching(warned),
  });
  expect(readFolder(cwd)["out/rtl/gate.v"]).toContain("a && b");

  const tested = await run("test", "gate.bench.ts", "--sim", "icarus");
  expect(tested).toMatchObject({ exitCode: 0, stderr: expect.stringMatching(warned) });
  expect(tested.stderr).toMatch(/warning: gate: gate\.bench\.ts:3: .* more items/);
  const strict = await run("test", "gate.bench.ts", "--sim", "icarus", "--strict");
  expect(strict).toMatchObject({
    exitCode: 1,
    stdout: expect.stringMatching(/^FAIL gate: .* more items/),
  });
  expect(strict.stdout).not.toContain("the compiler");
});

test("the checks need no cache", async () => {
  const cwd = scratchFolder(PROJECT);
  const env = { ALEWIFE_CACHE: path.join(cwd, "helper.ts", "cache") };
  const { stderr } = await alewife(cwd, ["emit", "gate.ts"], { env });
  expect(stderr).toContain("helper.ts:2: not-javascript");
});
