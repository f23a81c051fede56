import { mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { ESLint } from "eslint";
import fs from "fs-extra";
import { afterAll, expect, test } from "vitest";
import { analyse } from "../../../gen/lint/analyse.js";
import config from "../../../gen/lint/eslint.js";
import { Bool, mux, UInt } from "../../../hdl/lang/index.js";

/** Expressions whose fix is an expression too. */
const EXPRESSIONS = [
  "a && b",
  "a || b",
  "!a",
  "!n",
  "!!n",
  "a && !b || (b && !a)",
  "n && a",
  "a || (b && a)",
  "flag && a && b",
  "Boolean(n)",
  "a ? n : 3",
  "!(a || n) ? 1 : n",
  "n === 2",
  "true !== a",
];

/** A statement, and some of its fix. */
const STATEMENTS = [
  ["if (a) use();", "when(a, () => …)"],
  ["if (flag && a) use();", "when(Bool.of(flag).and(a), "],
  ["if (optional && optional.not()) use();", "when("],
  ["if (optional !== undefined) use(optional && b);", "optional.and(b)"],
  ["while (a) use();", "a loop runs while"],
  ["do use(); while (!a);", "a loop runs while"],
  ["for (; n.lt(3); ) use();", "a loop runs while"],
  ["if (packet.header.last) use();", "when(packet.header.last, "],
  ["{ const { last } = packet.header; use(last || a); }", "last.or(a)"],
  ["use(bits[0] && bits[1]);", "bits[0].and(bits[1])"],
  ["for (const bit of bits) if (bit) use(bit);", "when(bit, "],
  ["use(bits.reduce((x, y) => x || y));", "x.or(y)"],
  ["use(vector.at(0) && a);", "vector.at(0).and(a)"],
  ["use(named.first && a);", "named.first.and(a)"],
  ["if (made()) use();", "when(made(), "],
  ["if (stream.fire) use();", "when(stream.fire, "],
  ["if (state) use();", "state.asUInt().ne(0)"],
  ["use(<V extends Value>(v: V) => (v ? 1 : 2));", "mux("],
  ["use((a as any) && b);", ".and(b)"],
  ["use((optional ?? a) && b);", "(optional ?? a).and(b)"],
  ["{ let x = a; x &&= b; }", "x = x.and(b)"],
  ["{ let x = a; for (const y of bits) x = x || y; }", "x.or(y)"],
  ["use(bits.some((bit) => bit.not()));", "any(...items.map"],
  ["use(bits.filter((bit) => bit));", "map the items"],
  ['switch (state) { case "idle": use(); }', "switchOn(state)"],
  ['if (state === "idle") use();', 'state.eq("idle")'],
  ["when(a, () => n.eq(0));", "n.set(0)"],
  ["when(a, () => { n.add(1); });", "n.set(n.add(1))"],
  ["when(a, () => { mux(b, n, 3); });", "target.set(mux(b, n, 3))"],
  ["cat(a, b);", "target.set(cat(a, b))"],
  ["when(a, () => { optional?.not(); });", "optional?.set("],
  ["if (optional?.not()) use();", "when((optional?.not() ?? Bool.of(0)), "],
  ["use(settings.inner?.last.eq(1) && b);", "(settings.inner?.last.eq(1) ?? Bool.of(0)).and(b)"],
  ["use(optional?.and(a) ? n : 3);", "mux((optional?.and(a) ?? Bool.of(0)), n, 3)"],
  ["bits.forEach((bit) => bit.eq(1));", "bit.set(1)"],
  ["when(a, () => [n.set(1), b.eq(0)]);", "b.set(0)"],
  ["{ let x = n; when(a, () => { x = n.add(1); }); }", "x.set(n.add(1))"],
  ["{ let x = a; when(a, () => use()).otherwise(() => { x = b; }); }", "x.set(b)"],
  ["{ const f = (s) => s.valid && s.ready; f(stream); }", "s.valid.and(s.ready)"],
  ["{ const f = (v) => (v.eq(1) ? 2 : 3); f(n); }", "mux(v.eq(1), 2, 3)"],
  ["{ const f = ({ x, y: z }) => x || z; f({ x: a, y: b }); }", "x.or(z)"],
  ["{ const f = (p) => { const { last } = p.header; if (last) use(); }; f(packet); }", "when(last"],
];

const LEGAL = [
  "{ let x; when(a, () => { x = n.add(1); n.set(x); }); when(b, () => { x = made(); }); }",
  "{ let x = a; bits.forEach((bit) => { x = x.or(bit); }); }",
  "{ const f = (o) => (o.enable ? 1 : 0); f({ enable: a }); f({}); }",
  "{ const f = (o) => (o.enable ? o.enable : b); f({ enable: a }); }",
  "{ const f = ({ enable }) => enable && enable.not(); f({ enable: a }); }",
  "{ const f = (v) => (v.width ? 1 : 0); f(n); }",
  "if (optional) use(optional);",
  'use(optional?.not() || a, optional?.not() ?? a); optional?.set(a); optional?.named("x");',
  "{ const maybe = table.get(1)?.not(); if (maybe) use(maybe); if (table?.get(2)) use(); }",
  "made(); wire(Bool); when(a, () => { n.set(mux(b, n, 3)); });",
  "use(!optional, optional ? a : b, optional || a, optional && optional.not(), optional ?? a);",
  "use(flag && a, flag ? a : b, a === b, a !== undefined);",
  "{ const port = flag && a; if (port) use(); }",
  "if (settings.enable || settings.inner?.last) use();",
  "if (table.get(1) && bits.at(5) && bits.find((bit) => bit === a)) use();",
  "{ let sum: UInt | undefined = n; if (sum) sum = undefined; }",
  "{ let sum; for (const bit of bits) sum = sum ? sum.or(bit) : bit; }",
  "{ let sum!: Bool; for (const bit of bits) sum = sum ? sum.or(bit) : bit; }",
  "if (!named.third) named.third = a;",
  "use(bits.map((bit, i) => (bits[i - 1] ? bits[i - 1].or(bit) : bit)));",
  "{ const [, second] = bits; if (second) use(second); }",
  "for (let i = 0; ; i++) { const next = bits[i]; if (!next) break; }",
  'if (!a) throw new Error("a is needed");',
  "use((either: Bool | boolean) => (either ? 1 : 0));",
  'when(a, () => n.set(0)); a.not().named("low"); use(bits.map((bit) => bit.not()));',
];

const HEAD =
  `import { Bool, cat, Enum, mux, Stream, Struct, UInt, when, wire, type Value, type Vec } from "alewife-hdl";
import { both, enabled } from "@parts/helper.js";
declare const a: Bool, b: Bool, n: UInt, flag: boolean, optional: Bool | undefined;
declare const bits: Bool[], vector: Vec<Bool>, stream: Stream<UInt>, named: Record<string, Bool>;
declare const table: Map<number, Bool>, settings: { enable?: Bool; inner?: { last: Bool } };
declare function use(...values: unknown[]): void;
const made = () => Bool.of(1);
const packet = Struct({ header: Struct({ last: Bool }) }).zero;
const state = Enum("State", ["idle"]).zero;
use(both(a, b), enabled(a, b));`.split("\n");

/** In a function of its own, a line does not narrow the types of the next. */
const alone = (line: string) => `use(() => { ${line} });`;
const BODY = [...EXPRESSIONS.map((each) => `use(${each});`), ...STATEMENTS.map(([each]) => each)];
const LINES = [...HEAD, ...[...BODY, ...LEGAL].map(alone)];

const FILES = {
  "design.ts": LINES.join("\n"),
  "tsconfig.json":
    '{ "compilerOptions": { "strict": false, "paths": { "@parts/*": ["./parts/*"] } } }',
  "parts/helper.js": `export const both = (x, y) => x && y;
    export const enabled = (x, enable) => (enable ? x.and(enable) : x);`,
};
const folder = realpathSync(mkdtempSync(path.join(tmpdir(), "alewife-slips-")));
afterAll(() => rmSync(folder, { recursive: true }));
for (const [name, text] of Object.entries(FILES)) fs.outputFileSync(path.join(folder, name), text);
const design = path.join(folder, "design.ts");
const found = analyse(design, (file) => readFileSync(file, "utf8"));
const inDesign = found.filter(({ location }) => location?.file === design);
const fixesOf = (line: string) =>
  inDesign
    .filter(({ location }) => LINES[location!.line - 1] === alone(line))
    .map(({ fix }) => fix);

test.each(EXPRESSIONS)("the fix for %s computes what was meant", (source) => {
  const fixes = fixesOf(`use(${source});`);
  expect(fixes).toHaveLength(1);
  const [, fixed] = /^write ([^;]*)/.exec(fixes[0])!;
  for (let inputs = 0; inputs < 32; inputs++) {
    const [a, b, flag] = [1, 2, 4].map((bit) => (inputs & bit) !== 0);
    const n = inputs >> 3;
    const meant = new Function("a", "b", "n", "flag", `return ${source}`)(a, b, n, flag);
    const hardware = new Function("a", "b", "n", "flag", "Bool", "mux", `return ${fixed}`);
    const { bits } = hardware(Bool.of(a), Bool.of(b), UInt(2).of(n), flag, Bool, mux);
    expect(bits.value).toBe(BigInt(meant));
  }
});

test.each(STATEMENTS)("%s is a slip", (line, fix) => {
  expect(fixesOf(line)).toEqual([expect.stringContaining(fix)]);
});

test.each(LEGAL)("%s is legal", (line) => expect(fixesOf(line)).toEqual([]));

test("an imported function without types is judged by what it is given", () => {
  expect(found.filter((each) => !inDesign.includes(each))).toMatchObject([
    {
      location: { file: path.join(folder, "parts/helper.js"), line: 1 },
      fix: expect.stringContaining("x.and(y)"),
    },
  ]);
});

test("the ESLint config finds the same, in text that has not been saved", async () => {
  const eslint = new ESLint({ cwd: folder, overrideConfigFile: true, overrideConfig: config });
  const [{ messages }] = await eslint.lintText(`\n${LINES.join("\n")}`, { filePath: design });
  expect(messages.map(({ line, message }) => [line - 1, message])).toEqual(
    inDesign.map(({ location, message, fix }) => [location!.line, `${message}. Fix: ${fix}`]),
  );
});
