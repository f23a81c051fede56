/** Installs the last commit as a user would. It needs the npm registry. */

import { readdirSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { expect, test } from "vitest";
import { checkConfig } from "../index.js";
import { generateMachine } from "../tb/generate.js";
import { COUNTER, COUNTER_BENCHES } from "./cli/alewife.js";
import { readFolder, scratchFolder } from "./scratch.js";

const REPOSITORY = `git+${pathToFileURL(path.resolve(".")).href}`;

const FILES = {
  "counter.ts": COUNTER,
  "counter.bench.ts": COUNTER_BENCHES,
  "counter.test.ts": `
    import { elaborate, runBench } from "alewife-hdl";
    import { expect, test } from "vitest";
    import { right } from "./counter.bench.js";
    import { UpCounter } from "./counter.js";
    test("counts", () => runBench(right, { simulator: "icarus" }));
    test("errs", () => expect(() => elaborate(UpCounter, { width: -1 })).toThrow("counter.ts:6"));`,
  "slip.ts": 'import { Bool } from "alewife-hdl";\nexport const both = Bool.of(1) && Bool.of(0);',
  "eslint.config.mjs": 'export { default } from "alewife-hdl/eslint";',
  "main.c": '#include <stdio.h>\nint main(void) { puts("installed"); return 3; }',
};

async function tarball() {
  const cwd = scratchFolder();
  await execa("npm", ["pack", "--allow-git=all", "--ignore-scripts=false", REPOSITORY], { cwd });
  return path.join(cwd, readdirSync(cwd)[0]);
}

test.each([
  ["a tarball, with no scripts", "module", async () => [await tarball(), "--ignore-scripts"], true],
  ["a git URL", "commonjs", async () => [REPOSITORY, "--allow-git=root"], true],
  [
    "a git URL, with no scripts",
    "module",
    async () => [REPOSITORY, "--allow-git=root", "--ignore-scripts"],
    false,
  ],
])(
  "the package works when installed from %s into a package of type %s",
  async (_, type, source, compiled) => {
    const cwd = scratchFolder({ ...FILES, "package.json": JSON.stringify({ type }) });
    const run = execa({ cwd, preferLocal: true, env: { TMPDIR: scratchFolder() } });
    await execa(
      "npm",
      [
        "install",
        ...(await source()),
        "vitest@4",
        "typescript@6.0",
        "@types/node@20",
        "eslint",
        "typescript-eslint",
      ],
      { cwd },
    );

    await run`alewife emit counter.ts --param width=4 --out emitted`;
    expect(readFolder(`${cwd}/emitted`)).toHaveProperty(["rtl/up_counter.v"]);
    await expect(run`alewife emit counter.ts`).rejects.toThrow("counter.ts:6: out-of-range");
    expect((await run`alewife test counter.bench.ts right`).stdout).toContain("PASS right");
    await expect(run`alewife emit slip.ts`).rejects.toThrow("slip.ts:2: not-javascript");
    if (compiled) {
      await expect(run`eslint slip.ts`).rejects.toThrow("alewife-hdl/no-slips");
      await run`eslint counter.ts counter.bench.ts`;
      await run`vitest run`;
      await run`tsc --strict --module nodenext --types node --declaration --outDir built counter.bench.ts`;
    }

    await run`alewife generate --out generated`;
    // The compiled package names the same files and lines as its source does.
    const { rtl, tb } = generateMachine(checkConfig({}));
    expect(readFolder(`${cwd}/generated/rtl`)).toMatchObject(Object.fromEntries(rtl));
    expect(readFolder(`${cwd}/generated/tb`)).toEqual(Object.fromEntries(tb));
    const program = await run({ reject: false })`alewife run main.c --sim icarus --set nodes=1`;
    expect(program).toMatchObject({ stdout: "installed", exitCode: 3 });
  },
);
