import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import {
  attributes,
  BlackBox,
  Bool,
  cat,
  clockDomain,
  connect,
  currentDomain,
  elaborate,
  ElaborationError,
  Enum,
  instance,
  memory,
  Module,
  mux,
  net,
  pattern,
  print,
  reg,
  SInt,
  stateMachine,
  Stream,
  Struct,
  switchOn,
  tristate,
  UInt,
  when,
  wire,
} from "../../../hdl/lang/index.js";
import { arbitrate, mapStream, pipeline, pipeStage, streamOf } from "../../../hdl/lib/index.js";
import { moduleOf, verilogOf } from "../../gen/verilog/tools.js";

const SOURCE = readFileSync(import.meta.filename, "utf8").split("\n");
const State = Enum("State", ["idle", "busy"]);
const Pair = Struct({ first: Bool, second: Bool });

const Inverter = moduleOf((m) => {
  Object.assign(m, { a: m.input(Bool), b: m.output(Bool), inner: wire(Bool) });
  m.inner.set(m.a.not());
  m.b.set(m.inner);
}, "Inverter");
const Endless: any = moduleOf((m) => instance(Endless, { level: m.params.level + 1 }), "Endless");
const Pad = moduleOf((m) => (m.pin = m.inout(Bool)), "Pad");
class Misnamed extends BlackBox {
  static moduleName = "a b";
}

function diagnosticsOf(body: (m: any) => void) {
  try {
    verilogOf((m) => {
      Object.assign(m, { flag: m.input(Bool), word: m.input(UInt(8)) });
      body(m);
    });
  } catch (error) {
    if (error instanceof ElaborationError) return error.diagnostics;
    throw error;
  }
  return [];
}

function looped(m: any) {
  const inverter: any = instance(Inverter, {});
  m.echo = wire(Bool);
  inverter.a.set(m.echo);
  m.echo.set(inverter.b);
}

function loopedBit(m: any) {
  m.ring = wire(UInt(4));
  m.ring.set(cat(m.ring.slice(2, 0), m.ring.msb));
}

function crossed(m: any) {
  m.sampled = clockDomain({ clock: m.flag }).run(() => reg(Bool));
  m.sampled.set((m.launched = reg(Bool, 0)));
}

function divided(m: any) {
  m.half = reg(Bool, 0);
  const late = clockDomain({ clock: m.half, synchronousTo: currentDomain() }).run(() => reg(Bool));
  late.set(reg(Bool, 0));
}

function gotTooEarly(m: any) {
  const first = pipeline("first", streamOf(m.flag, m.word));
  first.get(first.next("second").carry("byte", m.word));
}

function takenTwice(m: any, second: (source: Stream<UInt>) => unknown) {
  m.bytes = streamOf(m.flag, m.word);
  pipeStage(m.bytes).ready.set(1);
  second(m.bytes);
}

class Assigning extends Module {
  private count = this.reg(UInt(4), 0);
  protected build() {
    this.count = this.count.add(1);
  }
}

/** The code, a faulty body, some of the text, and some of the source line that is blamed. */
const ERRORS: [string, (m: any) => unknown, string, string][] = [
  [
    "width-mismatch",
    (m) => m.word.add(UInt(4).zero),
    "expected UInt(8), but got UInt(4); use extend(8)",
    "add(",
  ],
  ["type-mismatch", (m) => m.word.xor(SInt(8).zero), "but got SInt(8); use extend(9)", "xor("],
  ["dropped-value", (m) => when(m.flag, () => m.word.eq(0)), "write target.set(", "word.eq(0)"],
  ["reversed-connect", (m) => connect(m.flag, wire(Bool)), "swap the arguments", "connect(m.flag"],
  ["divided-clock", divided, "set it under a clock enable", "late.set("],
  ["literal-too-wide", (m) => m.word.eq(256), "256 does not fit in UInt(8)", "eq(256)"],
  ["out-of-range", (m) => m.word.slice(0, 7), "the wrong way round", "slice(0, 7)"],
  ["out-of-range", (m) => m.word.slice(8, 0), "the slice's high bit is 8", "slice(8, 0)"],
  ["out-of-range", () => UInt(1e9), "from 0 to 65536", "UInt(1e9)"],
  ["out-of-range", (m) => m.word.repeat(60_000), "would have 480000 bits", "repeat("],
  ["out-of-range", () => memory(Bool, 2 ** 40, { latency: 1 }), "the memory's depth", "2 ** 40"],
  ["out-of-range", () => print(UInt(9000).zero), "the width of a printed value", "UInt(9000)"],
  ["not-hardware", () => when(true as any, () => {}), "the JavaScript boolean true", "when(true"],
  ["not-javascript", (m) => m.word + 1, "UInt(8) was used as a JavaScript number", "m.word + 1"],
  [
    "not-a-type",
    () => wire(UInt as any),
    "needs a hardware type, but got a function",
    "wire(UInt as",
  ],
  ["not-a-function", (m) => when(m.flag, async () => {}), "but got an async one", "async"],
  ["not-a-module", () => instance(Date as any), "expected a module's class", "Date"],
  ["not-constant", (m) => reg(Bool, m.flag), "must be a constant", "reg(Bool, m.flag)"],
  ["not-assignable", (m) => m.flag.not().set(0), "an expression cannot be assigned", "not().set"],
  ["multiple-drivers", (m) => m.flag.set(0), "'flag' already has a driver", "flag.set(0)"],
  ["undriven", (m) => (m.idle = m.output(Bool)), "'idle' is never set", "m.idle ="],
  [
    "undriven",
    (m) => print((m.blank = reg(Bool))),
    "'blank' is read, but never given a value",
    "m.blank",
  ],
  [
    "undriven",
    (m) => print(memory(Bool, 256, { latency: 0 }).read(m.word)),
    "write it, or give it contents",
    "256, { latency: 0 }",
  ],
  ["undriven", () => print(net(Bool)), "drive it with tristate", "net(Bool)"],
  [
    "latch",
    (m) => ((m.kept = wire(Bool)), when(m.flag, () => m.kept.set(1))),
    "'kept' is not set on every path",
    "kept.set(1)",
  ],
  ["combinational-loop", looped, "inverter_b -> echo", ".set("],
  ["combinational-loop", loopedBit, "ring -> ring", "m.ring.set("],
  [
    "foreign-signal",
    () => (instance(Inverter, {}) as any).inner.not(),
    "'inner' belongs to top.inverter",
    "inner.not()",
  ],
  [
    "clock-crossing",
    crossed,
    "'launched' changes with clk, but 'sampled' samples it with flag",
    "sampled.set(",
  ],
  ["bad-clock", () => clockDomain({ clock: Bool.zero }), "the clock is a constant", "Bool.zero"],
  ["mixed-directions", () => reg(Stream(Bool)), "a register cannot hold a bundle", "reg(Stream"],
  ["wrong-fields", () => Pair.of({ first: 1 } as any), "'second' is missing", "Pair.of"],
  ["unknown-member", () => State.of("lost" as any), "State has no member 'lost'", "State.of"],
  ["bad-enum", () => Enum("Twice", ["a", "a"]), "distinct member names", "Twice"],
  [
    "missing-state",
    () => stateMachine(reg(State), { idle() {} } as any),
    "does not handle busy",
    "stateMachine(",
  ],
  [
    "bad-label",
    (m) => switchOn(m.word).is(pattern("1?"), () => {}),
    "a pattern of 8 digits",
    'pattern("1?")',
  ],
  [
    "overlapping-cases",
    (m) => switchOn<UInt>(m.word).is([3, 3], () => {}),
    "3 matches an earlier case",
    "[3, 3]",
  ],
  [
    "stray-branch",
    (m) => [when(m.flag, () => {})].flatMap((w) => [w, w]).map((w) => w.otherwise(() => {})),
    "follows otherwise",
    "w.otherwise",
  ],
  ["bad-memory", () => memory(Bool, 2, { latency: 2 } as any), "a latency of 0 or 1", "latency: 2"],
  ["bad-pin", (m) => tristate(m.flag, 1, m.flag), "tristate cannot drive 'flag'", "tristate(m"],
  [
    "bad-pin",
    (m) => (instance(Pad, {}) as any).pin.set(m.flag),
    "'pad_pin' is an inout port",
    "pin.set(",
  ],
  ["bad-black-box", () => instance(Misnamed), 'has the name "a b"', "instance(Misnamed)"],
  ["bad-name", (m) => m.flag.not().named("2 b"), '"2 b" is not a name', "named("],
  [
    "reserved-name",
    (m) => (m.signed = m.input(Bool)),
    "a port cannot be called 'signed'",
    "m.signed",
  ],
  ["unnamed-port", (m) => m.input(UInt(3)), "a port has no name", "UInt(3)"],
  ["duplicate-port", (m) => (m.Flag = m.input(Bool)), "two ports are 'flag'", "m.Flag"],
  ["direct-construction", () => new Inverter({}), "was made with new", "new Inverter"],
  ["endless-hierarchy", () => instance(Endless, { level: 0 }), "nested 200 deep", "m.params.level"],
  ["replaced-field", () => instance(Assigning), "write this.count.set(…)", "private count"],
  [
    "stream-taken",
    (m) => takenTwice(m, (s) => pipeStage(s)),
    "drives 'bytes_ready'",
    "pipeStage(s)",
  ],
  ["stream-taken", (m) => takenTwice(m, (s) => arbitrate([s])), "from fork", "arbitrate([s])"],
  ["stream-taken", (m) => takenTwice(m, (s) => mapStream(s, cat)), "from fork", "mapStream(s"],
  ["not-hardware", (m) => mux(m.flag, 1 as any, 2), "mux(p, UInt(8).of(1), 2)", "mux(m.flag"],
  [
    "bad-memory",
    () => memory(Bool, 2, { latency: 1, content: [] } as any),
    "no option 'content'",
    "content: []",
  ],
  ["bad-argument", (m) => m.flag.and(m.flag, 0), "and takes one argument, but got 2", "and(m"],
  ["bad-argument", (m) => m.word.add(1, 2), "write a.add(b).add(c)", "add(1, 2)"],
  ["bad-argument", (m) => m.word.eq(1, 2), "use is(…)", "eq(1, 2)"],
  ["bad-argument", (m) => m.word.bit(3, 0), "use slice(high, low)", "bit(3, 0)"],
  ["bad-argument", (m) => (reg(Bool) as any).set(1, m.flag), "inside when", "set(1, m.flag)"],
  ["bad-argument", (m) => (when as any)(m.flag, Date, Date), ".otherwise(", "when as any"],
  ["not-carried", gotTooEarly, "'byte' is not carried by 'first'", "first.get("],
  ["bad-argument", (m) => attributes(m.flag.not(), {}), "is not a declaration", "attributes(m"],
  [
    "bad-argument",
    () => clockDomain(null as any),
    "clockDomain was given something that it cannot use",
    "null as any",
  ],
];

test.each(ERRORS)("%s is reported at its line", (code, body, text, line) => {
  const [first] = diagnosticsOf(body);
  expect(first.code).toBe(code);
  expect(`${first.message}; ${first.fix}`).toContain(text);
  expect(first.path).toMatch(/^top/);
  expect(first.location?.file).toBe(import.meta.filename);
  expect(SOURCE[first.location!.line - 1]).toContain(line);
});

test("shadowed-builder is reported at the field's line", () => {
  class Shadowing extends moduleOf(() => {}) {
    output = (this as any).input(Bool);
    result = (this as any).output(Bool);
  }
  const line = SOURCE.findIndex((text) => text.startsWith("    output = ")) + 1;
  expect(() => elaborate(Shadowing as any)).toThrow(`errors.test.ts:${line}: shadowed-builder`);
});

test("no-module is reported outside a module", () => {
  expect(() => wire(Bool)).toThrow(/errors\.test\.ts:\d+: no-module: wire was used outside/);
});

test("all errors are reported at once, each with its instance path", () => {
  const Broken = moduleOf((m) => (m.b = m.output(Bool)), "Broken");
  const found = diagnosticsOf((m) => {
    m.left = instance(Broken, {});
    m.word.eq(256);
    m.flag.set(0);
  });
  expect(found.map(({ code, path }) => `${code} ${path}`)).toEqual([
    "undriven top.left",
    "literal-too-wide top",
    "multiple-drivers top",
  ]);
});

test("an error late in a large design has its line too", () => {
  const [{ location }] = diagnosticsOf((m) => {
    for (let i = 0; i < 5000; i++) wire(Bool).set(m.flag);
    wire(UInt(5));
  });
  expect(SOURCE[location!.line - 1].trim()).toBe("wire(UInt(5));");
});

/** These are tested in names.test.ts and crossings.test.ts. */
const WARNINGS = ["ignored-name", "unsafe-crossing"];

test("every kind of error is tested here and listed in the manual", () => {
  const sources = ["hdl/lang", "hdl/lib", "gen/verilog", "gen/lint"].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => readFileSync(`${folder}/${name}`, "utf8")),
  );
  const raised = [...sources.join().matchAll(/\bcode: (.*)/g)].flatMap(([, rest]) =>
    [...rest.matchAll(/"([a-z-]+)"/g)].map(([, code]) => code),
  );
  const listed = [...readFileSync("docs/errors.md", "utf8").matchAll(/^\| `([a-z-]+)`/gm)];
  const tested = [...ERRORS.map(([code]) => code), "shadowed-builder", "no-module", ...WARNINGS];
  expect(new Set(tested)).toEqual(new Set(raised));
  expect(new Set(listed.map(([, code]) => code))).toEqual(new Set([...raised, "bad-bench"]));
});
