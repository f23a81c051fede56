import { describe, expect, test } from "vitest";
import {
  assert,
  attributes,
  Bool,
  clockDomain,
  currentDomain,
  Enum,
  instance,
  print,
  reg,
  Struct,
  switchOn,
  UInt,
  Vec,
  when,
  wire,
} from "../../../hdl/lang/index.js";
import { blemishes } from "./blemishes.js";
import { lint, moduleOf, running, SIMULATIONS, textOf, verilogOf } from "./tools.js";

const Pair = Struct({ low: UInt(4), high: UInt(4) });
const count = (text: string, part: string) => text.split(part).length - 1;

function ports(m: any) {
  Object.assign(m, { p: m.input(Bool), q: m.input(Bool), a: m.input(UInt(4)) });
  Object.assign(m, { b: m.input(UInt(4)), pair: m.output(Pair) });
}

describe("a condition is written once", () => {
  test("for wires that are set under it", () => {
    const text = textOf(
      verilogOf((m) => {
        ports(m);
        const next = wire(Pair).named("next");
        next.set(Pair.zero);
        when(m.p, () => when(m.q, () => next.low.set(m.a)).otherwise(() => next.high.set(m.b)));
        const stored = reg(Pair, Pair.zero);
        stored.set(next);
        m.pair.set(stored);
      }),
    );
    expect([count(text, "if (p)"), count(text, "if (q)")]).toEqual([1, 1]);
  });

  test("for registers that separate statements set under it", () => {
    const text = textOf(
      verilogOf((m) => {
        ports(m);
        const stored = reg(Pair);
        when(m.p, () => stored.low.set(m.a));
        when(m.p, () => stored.high.set(m.b));
        m.pair.set(stored);
      }),
    );
    expect(count(text, "if (p)")).toBe(1);
  });

  test("for the fields of a vector's item", () => {
    const text = textOf(
      verilogOf((m) => {
        ports(m);
        const bank = reg(Vec(Pair, 4));
        bank.at(m.a.truncate(2)).set({ low: m.a, high: m.b });
        m.pair.set(bank.at(m.b.truncate(2)));
      }),
    );
    expect(count(text, "case (a[1:0])")).toBe(1);
  });
});

test("outputs share a process only if that opens no path from an input", () => {
  const processes = (high: (m: any) => UInt) =>
    count(
      textOf(
        verilogOf((m) => {
          ports(m);
          m.pair.set(Pair.zero);
          when(m.p, () => when(m.q, () => m.pair.set({ low: m.a, high: high(m) })));
        }),
      ),
      "always @*",
    );
  expect(processes((m) => m.a.not())).toBe(1);
  expect(processes((m) => m.b)).toBe(2);
});

test("a wire that resets a domain shares no process, even from another module", async () => {
  const Control = moduleOf((m) => {
    Object.assign(m, { go: m.input(Bool), clear: m.output(Bool), phase: m.output(Bool) });
    const toggle = reg(Bool, 0);
    toggle.set(toggle.not());
    m.clear.set(1);
    m.phase.set(0);
    when(m.go, () =>
      when(m.go, () => {
        m.clear.set(0);
        m.phase.set(toggle);
      }),
    );
  }, "Control");
  const design = running(5, (cycle) => {
    const control: any = instance(Control, {});
    control.go.set(cycle.ne(0));
    const domain = clockDomain({
      clock: currentDomain().clock,
      reset: control.clear,
      resetStyle: "async",
    });
    const ticks = domain.run(() => reg(UInt(4), 0));
    ticks.set(ticks.add(1));
    when(cycle.eq(4), () => print(ticks, control.phase));
  });
  expect(count(design.files.get("control.v")!, "always @*")).toBe(2);
  expect(await SIMULATIONS["icarus 2005"](design)).toEqual(["30"]);
});

describe("in a shared process", () => {
  const Kind = Enum("Kind", ["first", "second", "third"]);
  const design = running(4, (cycle) => {
    const [every, some, rest] = ["every", "some", "rest"].map((name) => wire(UInt(4)).named(name));
    some.set(9);
    rest.set(9);
    switchOn(Kind.fromBits(cycle.truncate(2)))
      .is("first", () => [every, rest].forEach((each) => each.set(1)))
      .is("second", () => every.set(2))
      .is("third", () => [every, some].forEach((each) => each.set(3)))
      .otherwise(() => rest.set(4));

    const odd = wire(UInt(8)).named("odd");
    odd.set(0);
    const key = cycle.truncate(8).add(197);
    let chain = when(key.eq(0), () => undefined);
    for (let i = 1; i < 300; i++) {
      chain = chain.elseWhen(cycle.add(197).le(i), () => {
        if (i % 2 === 1) when(key.ne(0), () => odd.set(i % 256));
      });
    }
    print(every, some, rest, " ", odd);
  });

  test.each(["icarus 2005", "verilator"])(
    "illegal values and empty arms act on each wire as they would alone, on %s",
    async (way) => {
      expect(await SIMULATIONS[way](design)).toEqual(["191 197", "299 0", "339 199", "394 0"]);
    },
  );

  test("there is no latch, and no empty branch", async () => {
    expect(count(textOf(design), "case (cycle")).toBe(1);
    expect(await lint(design)).toBe("");
    expect(blemishes(design.files)).toEqual([]);
  });
});

test("a constant wire is replaced by its value, unless it has an attribute", async () => {
  const verilog = verilogOf((m) => {
    ports(m);
    m.enabled = m.wire(Bool);
    m.kept = attributes(m.wire(UInt(4)), { keep: true });
    m.never = m.reg(UInt(4));
    m.enabled.set(0);
    m.kept.set(5);
    m.pair.set({ low: m.kept, high: m.never });
    when(m.enabled, () => {
      m.pair.low.set(m.a);
      m.never.set(m.b);
    });
  });
  expect(textOf(verilog)).not.toContain("enabled");
  expect(textOf(verilog)).toContain("assign pair_low = kept;");
  expect(await lint(verilog)).toBe("");
});

test("a module keeps its clock port when a constant removes all that used it", async () => {
  const verilog = verilogOf((m) => {
    m.safe = m.wire(Bool);
    m.safe.set(1);
    assert(m.safe);
  });
  expect(textOf(verilog)).toMatch(/input +wire clk,\n +input +wire reset/);
  expect(textOf(verilog)).not.toContain("always");
  expect(await lint(verilog)).toBe("");
});
