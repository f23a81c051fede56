/** Calls everything with arguments that make no sense, as untyped JavaScript might. */

import { expect, test } from "vitest";
import * as lang from "../../../hdl/lang/index.js";
import * as lib from "../../../hdl/lib/index.js";
import { lint, textOf, verilogOf } from "../../gen/verilog/tools.js";

const { Bool, Enum, SInt, Struct, UInt, Vec } = lang;

const PLAIN = [undefined, null, true, -1, 1.5, 2, 2n ** 70n, "x", [], [2], {}, () => 1, UInt, Bool];
/** Each is made afresh inside the module under test. */
const HARDWARE: ((m: any) => unknown)[] = [
  (m) => m.flag,
  (m) => m.word,
  (m) => [m.flag],
  () => UInt(0).zero,
  () => SInt(8).of(-1),
  () => lang.reg(Enum("State", ["a", "b"]), "a"),
  () => lang.reg(Struct({ a: Bool }), { a: 1 }),
  () => lang.reg(Vec(Bool, 2), [0, 1]),
];
const MAKERS = [...PLAIN.map((value) => () => value), ...HARDWARE];
const RECEIVERS = [
  ...HARDWARE.filter((_, i) => i !== 2),
  () => lang.memory(Bool, 2, { latency: 1 }),
  () => UInt(8),
  (m: any) => lang.switchOn(m.word),
  () => lang.currentDomain(),
];

const FUNCTIONS = Object.entries({ ...lang, ...lib }).filter(
  ([name, value]) =>
    typeof value === "function" && name !== "elaborate" && !/^class/.test(String(value)),
) as [string, (...args: unknown[]) => unknown][];

/** The methods in the manual: the package's declarations leave the others out. */
const METHODS =
  `set named eq ne asUInt and or xor not repeat implies add sub mul div rem addWide subWide
  mulWide lt le gt ge is shl shr slice bit extend truncate resize with at map read write preload of
  fromBits otherwise run`.split(/\s+/);

/** These refuse further arguments, which would hide what they make of the first. */
const MOST_ARGUMENTS = new Map([
  ...".set .eq .and .or .xor .add .sub .mul .bit".split(" ").map((name) => [name, 1] as const),
  ["when", 2],
]);

/** Every choice of a first argument, with some choices of the others. */
function argumentLists(m: any, first: number, variant: number) {
  return [first, variant, first + variant].map((i) => MAKERS[i % MAKERS.length](m));
}

/** What went wrong, if a call neither gives Verilog nor an error in the design. */
function attempt(call: (m: any) => unknown, texts: Set<string>) {
  try {
    const verilog = verilogOf((m) => {
      Object.assign(m, { flag: m.input(Bool), word: m.input(UInt(8)) });
      const result: any = call(m);
      if (result?.asUInt !== undefined) (m.result = m.output(lang.typeOf(result))).set(result);
    });
    texts.add(textOf(verilog));
  } catch (error) {
    if (!(error instanceof lang.ElaborationError)) return String(error);
    if (error.diagnostics.some(({ location }) => location === undefined)) return error.message;
  }
  return undefined;
}

test("misuse gives a located error or sound Verilog, never an error from the insides", async () => {
  const faults = new Map<string, string>();
  const texts = new Set<string>();
  const tryAll = (name: string, call: (m: any, args: unknown[]) => unknown) => {
    for (let first = 0; first < MAKERS.length; first++) {
      for (const variant of [0, 5, 15]) {
        const most = MOST_ARGUMENTS.get(name);
        const fault = attempt(
          (m) => call(m, argumentLists(m, first, variant).slice(0, most)),
          texts,
        );
        if (fault !== undefined) faults.set(name, `${fault} (${first}, ${variant})`);
      }
    }
  };
  for (const [name, call] of FUNCTIONS) tryAll(name, (_, args) => call(...args));
  for (const make of RECEIVERS) {
    let present: string[] = [];
    verilogOf((m) => {
      const receiver: any = make(Object.assign(m, { flag: m.input(Bool), word: m.input(UInt(8)) }));
      present = METHODS.filter((name) => name in receiver);
    });
    for (const name of present) tryAll(`.${name}`, (m, args) => (make(m) as any)[name](...args));
  }
  expect(Object.fromEntries(faults)).toEqual({});

  const single = [...texts].filter((text) => text.split("endmodule").length === 2);
  const files = new Map(
    single.map((text, i) => [`m${i}.v`, text.replace("module top", `module m${i}`)]),
  );
  const all = [...files.keys()].map((name, i) => `${name.slice(0, -2)} u${i} ();`).join("\n");
  files.set("all.v", `// verilator lint_off PINMISSING\nmodule all;\n${all}\nendmodule\n`);
  expect(await lint({ top: "all", files })).toBe("");
});

test("misuse of a type outside any module is an error in the design too", () => {
  const makers = [
    UInt,
    SInt,
    Vec,
    Struct,
    Enum,
    lang.Bundle,
    lang.Flipped,
    lang.Stream,
    lang.Valid,
  ];
  for (const make of [...makers, lang.pattern, lang.indexWidth, lang.countWidth, lang.elaborate]) {
    for (const value of PLAIN) {
      try {
        (make as any)(value, value);
      } catch (error) {
        expect(error).toBeInstanceOf(lang.ElaborationError);
      }
    }
  }
});
