/**
 * Runs the manual. A `ts` block that starts with a file name is written to that file, an `sh`
 * block is carried out, and a `verilog` block must be part of what the last command emitted.
 */

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { execa } from "execa";
import fs from "fs-extra";
import { afterAll, expect, test } from "vitest";
import * as library from "../../index.js";
import { lint, textOf, verilogOf } from "../gen/verilog/tools.js";

const PAGES = ["tutorial", "language", "clocks", "library", "proofs", "testbenches"];

function blocksOf(page: string) {
  const blocks = readFileSync(`docs/${page}.md`, "utf8").matchAll(/^```(\w*)\n([^]*?)^```/gm);
  return [...blocks].map(([, kind, text]) => ({ kind, text, file: /^\/\/ (\S+)/.exec(text)?.[1] }));
}

const folder = mkdtempSync(path.join(tmpdir(), "alewife-manual-"));
afterAll(() => rmSync(folder, { recursive: true }));
writeFileSync(`${folder}/package.json`, '{ "type": "module" }');
for (const { kind, text, file } of [...PAGES, "directories"].flatMap(blocksOf)) {
  if (kind !== "ts") continue;
  const source = text.replace('"alewife-hdl"', JSON.stringify(path.resolve("index.js")));
  writeFileSync(path.join(folder, file!), source);
  fs.outputFileSync(path.join(folder, "typed", file!), text);
}

const squeezed = (text: string) => text.replace(/\s+/g, " ").trim();

/** Does what the command would, in this process. Returns the Verilog, if it emits any. */
async function carryOut(command: string) {
  const text = { type: "string" } as const;
  const { positionals, values } = parseArgs({
    args: command.trim().split(" ").slice(2),
    options: { param: text, sim: text, seed: text },
    allowPositionals: true,
  });
  const exported: any[] = Object.values(await import(path.join(folder, positionals[1])));
  if (positionals[0] === "test") {
    await library.runBench(exported[0], {
      simulator: values.sim as any,
      seed: Number(values.seed ?? 1),
    });
    return "";
  }
  const [key, value] = values.param?.split("=") ?? [];
  const Top = exported.find((each) => each.prototype instanceof library.Module);
  const verilog = library.emitVerilog(library.elaborate(Top, { [key]: Number(value) }));
  if (!textOf(verilog).includes("SB_IO")) expect(await lint(verilog)).toBe("");
  // The manual leaves out the comments that name source lines.
  return textOf(verilog).replace(/^ *\/\/ Source: .*$/gm, "");
}

test.each(PAGES)("the examples in %s.md work", async (page) => {
  let emitted = "";
  expect(blocksOf(page).some(({ kind }) => kind === "ts")).toBe(true);
  for (const { kind, text, file } of blocksOf(page)) {
    if (kind === "ts") await import(path.join(folder, file!));
    if (kind === "sh") emitted = await carryOut(text);
    if (kind === "verilog") expect(squeezed(emitted)).toContain(squeezed(text));
  }
});

test("the published declarations accept the examples, and reject common slips", async () => {
  const slips = [
    "UInt(8).zero.add(SInt(8).zero)",
    "UInt(1).zero.and(Bool.zero)",
    "Struct({ first: Bool }).zero.frist",
    'Enum("State", ["idle"]).zero.eq("idel")',
    "when(1 < 2, () => {})",
    "Bool.zero.set(true)",
  ];
  const lines = [
    'import { Bool, Enum, SInt, Struct, UInt, when } from "alewife-hdl";',
    ...slips.map((slip) => `// @ts-expect-error\n${slip};`),
  ];
  writeFileSync(`${folder}/typed/slips.ts`, lines.join("\n"));
  const installed = `${folder}/node_modules/alewife-hdl`;
  fs.copySync("package.json", `${installed}/package.json`);
  for (const name of ["@types", "zod"]) {
    fs.symlinkSync(path.resolve("node_modules", name), `${folder}/node_modules/${name}`);
  }
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    types: ["node"],
    declaration: true,
    noEmit: true,
  };
  fs.writeJsonSync(`${folder}/typed/tsconfig.json`, { compilerOptions });

  const tsc = execa({ preferLocal: true });
  await tsc`tsc -p tsconfig.build.json --noCheck --emitDeclarationOnly --outDir ${installed}/dist`;
  const { stdout, exitCode } = await tsc({ reject: false })`tsc -p ${folder}/typed`;
  expect({ stdout, exitCode }).toEqual({ stdout: "", exitCode: 0 });
});

test("each operator becomes the Verilog that the reference shows", () => {
  const { Bool, SInt, UInt } = library;
  const table = /## Operators([^]*?)\n## /.exec(readFileSync("docs/language.md", "utf8"))![1];
  const rows = [...table.matchAll(/^\| `(.*?)` +\| `(.*?)` /gm)];
  expect(rows.length).toBeGreaterThan(25);
  const types = { a: UInt(8), b: UInt(8), s: SInt(8), t: SInt(8), i: UInt(1), p: Bool, q: Bool };
  for (const [, source, shown] of rows) {
    const verilog = verilogOf((m) => {
      const scope: any = { ...library };
      for (const [name, type] of Object.entries(types)) scope[name] = m[name] = m.input(type);
      const value = new Function(...Object.keys(scope), `return ${source}`)(
        ...Object.values(scope),
      );
      (m.result = m.output(library.typeOf(value))).set(value);
    });
    expect(textOf(verilog)).toContain(`assign result = ${shown.replaceAll("\\|", "|")};`);
  }
});
