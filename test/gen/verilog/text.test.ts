import { expect, test } from "vitest";
import { emitVerilog } from "../../../gen/verilog/index.js";
import {
  assert,
  assume,
  attributes,
  Bool,
  cover,
  elaborate,
  instance,
  memory,
  print,
  reg,
  UInt,
  wire,
} from "../../../hdl/lang/index.js";
import { simulate } from "../../../tb/sim/simulate.js";
import { ice40Cells, lint, moduleOf, running, textOf, verilogOf } from "./tools.js";

const Inverter = moduleOf((m) => {
  Object.assign(m, { a: m.input(Bool), inverse: m.output(Bool) });
  m.inverse.set(m.a.not());
}, "Inverter");

test("logic and instances that nothing reads are left out, unless they assert or print", () => {
  const Watcher = moduleOf((m) => assert((m.a = m.input(Bool)), "a is low"), "Watcher");
  const verilog = verilogOf((m) => {
    m.a = m.input(Bool);
    const inverter: any = instance(Inverter, {});
    inverter.a.set(m.a);
    reg(Bool, 0).named("forgotten").set(inverter.inverse);
    (instance(Watcher, {}) as any).a.set(m.a);
  });
  expect([...verilog.files.keys()]).toEqual(["watcher.v", "top.v"]);
  expect(textOf(verilog)).not.toMatch(/forgotten|inverter/);
});

test("names and comparisons that Verilator is wary of lint cleanly", async () => {
  const words = "set switch register interrupt queue list map stack float near delete".split(" ");
  const verilog = verilogOf((m) => {
    for (const word of words) m[word] = m.input(Bool);
    Object.assign(m, { count: m.input(UInt(4)), result: m.output(Bool) });
    const inverter: any = instance(Inverter, {}, "inverse");
    inverter.a.set(m.set);
    const [least, most] = [wire(UInt(4)).named("top"), wire(UInt(4))];
    least.set(0);
    most.set(least.not());
    m.result.set(inverter.inverse.xor(m.count.lt(least)).xor(m.count.le(most)));
  });
  expect(await lint(verilog)).toBe("");
});

test("properties and prints are absent from synthesis", async () => {
  const verilog = verilogOf((m) => {
    m.a = m.input(UInt(8));
    const previous = reg(UInt(8), 0);
    previous.set(m.a);
    assert(previous.lt(m.a), "it rises");
    assume(m.a.ne(7));
    cover(m.a.eq(previous));
    print(previous.mul(m.a));
  });
  expect(await ice40Cells(verilog)).toEqual({});
  expect(await lint(verilog)).toBe("");
});

test("a simulation reports cover points when asked, and stops at a broken assumption", async () => {
  const design = running(5, (cycle) => {
    cover(cycle.eq(1), "one");
    assume(cycle.ne(3), "never three");
  });
  const quiet = await simulate(design, { simulator: "icarus" });
  expect(quiet.lines).toEqual([expect.stringMatching(/^ASSERTION FAILED.*never three/)]);
  const { lines } = await simulate(design, { simulator: "icarus", plusargs: { cover: true } });
  expect(lines).toEqual([expect.stringMatching(/^COVERED .*: one$/), ...quiet.lines]);
});

test("attributes stand before what they describe", async () => {
  const verilog = verilogOf((m) => {
    m.a = attributes(m.input(UInt(1)), { LOC: 'A"1' });
    m.b = m.output(Bool);
    m.words = attributes(memory(Bool, 2, { latency: 1, contents: [1] }), { ram_style: "block" });
    m.inverter = attributes(instance(Inverter, {}), { keep: true });
    m.inverter.a.set(m.words.read(m.a));
    m.b.set(m.inverter.inverse);
  });
  expect(textOf(verilog)).toContain('(* LOC = "A\\"1" *) input  wire a,');
  expect(textOf(verilog)).toContain('(* ram_style = "block" *) reg words[0:1];');
  expect(textOf(verilog)).toContain("(* keep = 1 *) inverter inverter (");
  expect(await lint(verilog)).toBe("");
});

test("a prefix goes before every module's name, and must be a name", () => {
  const design = elaborate(Inverter);
  expect(emitVerilog(design, { prefix: "my_" }).top).toBe("my_inverter");
  expect(() => emitVerilog(design, { prefix: "../" })).toThrow("bad-name");
});
