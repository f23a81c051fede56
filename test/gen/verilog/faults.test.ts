/** Faults that other generators have shipped. */

import { describe, expect, test } from "vitest";
import { emitVerilog } from "../../../gen/verilog/index.js";
import {
  Bool,
  cat,
  elaborate,
  Enum,
  hex,
  indexWidth,
  instance,
  memory,
  mux,
  print,
  reg,
  rom,
  SInt,
  stateMachine,
  switchOn,
  UInt,
  Vec,
  when,
  wire,
} from "../../../hdl/lang/index.js";
import { Machine } from "../../../hdl/machine/machine.js";
import { checkConfig } from "../../../gen/config/check.js";
import { ice40Cells, lint, moduleOf, running, SIMULATIONS, textOf, verilogOf } from "./tools.js";

/** A value that elaboration cannot fold away. */
function held(type: any, value: any): any {
  return reg<any>(type, value);
}

const VALUES: [name: string, build: () => any, printed: string][] = [
  ["signed shift, then xor", () => hex(held(SInt(8), -0x80).shr(1).xor(1)), "c1"],
  [
    "signed shift by a signal, then xor",
    () =>
      hex(
        held(SInt(8), -0x80)
          .shr(held(UInt(3), 1))
          .xor(1),
      ),
    "c1",
  ],
  [
    "widening signed sum in a mux",
    () => mux<any>(held(Bool, 1), held(SInt(4), 7).addWide(7), 0),
    "14",
  ],
  ["shift by a wide amount", () => held(UInt(5), 6).shr(held(UInt(10), 32)), "0"],
  ["empty value joined", () => hex(cat(held(UInt(0), 0), held(UInt(8), 0xa5))), "a5"],
  ["empty value reduced", () => held(UInt(0), 0).orReduce(), "0"],
  ["bit of one bit", () => held(UInt(1), 1).bit(0), "1"],
  ["slice of a literal", () => hex(UInt(8).of(0xa5).slice(7, 4)), "a"],
  [
    "least signed number over -1",
    () => held(SInt(32), -(2 ** 31)).div(held(SInt(32), -1)),
    "-2147483648",
  ],
  [
    "long division of all ones",
    () => hex(held(UInt(72), 2n ** 72n - 1n).div(held(UInt(72), 1))),
    "f".repeat(18),
  ],
  [
    "signed square that overflows",
    () => {
      const value = held(SInt(32), 0);
      value.set(0xc000);
      const now = mux<any>(value.eq(0), 0xc000, value);
      return now.mul(now).lt(0);
    },
    "1",
  ],
  [
    "set at a constant index past the end",
    () => {
      const items = wire(Vec(UInt(4), 3));
      items.set([1, 2, 3]);
      items.at(UInt(2).of(3)).set(9);
      return hex(cat(items, items.at(UInt(2).of(3))));
    },
    "3213",
  ],
  [
    "widest constant",
    () =>
      hex(
        held(UInt(65_536), (0xan << 65_532n) + 5n)
          .shr(65_532)
          .truncate(4),
      ),
    "a",
  ],
  [
    "block whose conditions are all decided",
    () => {
      const [zero, result] = [wire(UInt(4)), wire(UInt(4))];
      zero.set(0);
      result.set(1);
      const holds = held(UInt(4), 1).ge(zero);
      when(holds, () => when(holds, () => result.set(2)));
      return result;
    },
    "2",
  ],
  [
    "first match in a long chain of conditions",
    () => {
      const [key, result] = [held(UInt(8), 150), wire(UInt(8))];
      result.set(0);
      let chain = when(key.le(0), () => when(key.bit(1), () => result.set(0)));
      for (let i = 1; i < 200; i++) chain = chain.elseWhen(key.le(i), () => result.set(i));
      return result;
    },
    "150",
  ],
  ["division by zero", () => hex(held(UInt(8), 7).div(held(UInt(8), 0))), "ff"],
  [
    "output of a register that never changes",
    () => {
      const decoded = wire(UInt(4));
      switchOn<UInt>(held(UInt(2), 2))
        .is(2, () => decoded.set(9))
        .otherwise(() => decoded.set(0));
      return decoded;
    },
    "9",
  ],
  [
    "case on a constant wire",
    () => {
      const [key, decoded] = [wire(UInt(2)), wire(UInt(4))];
      key.set(2);
      switchOn(key)
        .is(2, () => decoded.set(9))
        .otherwise(() => decoded.set(0));
      return decoded;
    },
    "9",
  ],
  [
    "wires named like keywords",
    () => {
      const wires = ["reg", "reg_1", "logic"].map((name) => wire(UInt(4)).named(name));
      wires.forEach((each, i) => each.set(held(UInt(4), i + 1)));
      return hex(cat(...wires));
    },
    "123",
  ],
  [
    "bits set from the bit below",
    () => {
      const chain = wire(UInt(4));
      chain.bit(0).set(held(Bool, 1));
      for (let i = 0; i < 3; i++) chain.bit(i + 1).set(chain.bit(i).not());
      return hex(chain);
    },
    "5",
  ],
  [
    "vector set from itself, shifted",
    () => {
      const smeared = wire(UInt(8));
      smeared.set(smeared.shl(1).or(held(UInt(8), 0x10)));
      return hex(smeared);
    },
    "f0",
  ],
  ["text with format marks", () => '100% "sure" \\n `x é', '100% "sure" \\n `x é'],
];

describe("values", () => {
  const design = running(1, () => VALUES.forEach(([name, build]) => print(name, ": ", build())));

  test.each(Object.keys(SIMULATIONS))("are right in the first cycle on %s", async (way) => {
    const expected = VALUES.map(([name, , printed]) => `${name}: ${printed}`);
    expect(await SIMULATIONS[way](design)).toEqual(expected);
  });

  test("lint cleanly", async () => expect(await lint(design)).toBe(""));
});

test("an empty port is not emitted", () => {
  const text = textOf(
    verilogOf((m) => {
      m.nothing = m.input(UInt(0));
      m.result = m.output(Bool);
      m.result.set(m.nothing.orReduce());
    }),
  );
  expect(text).not.toContain("nothing");
  expect(text).toContain("assign result = 1'b0;");
});

test("index widths start at zero, and a machine of one node builds", async () => {
  expect([1, 2, 3, 5].map(indexWidth)).toEqual([0, 1, 2, 3]);
  expect(await lint(emitVerilog(elaborate(Machine, checkConfig({ nodes: 1 }))))).toBe("");
});

test("a port named end is a located error", () => {
  expect(() => verilogOf((m) => (m.end = m.input(Bool)))).toThrow(
    /faults\.test\.ts:\d+: reserved-name in top: a port cannot be called 'end'/,
  );
});

test("a 256 by 16 RAM is one block RAM, and with no collision policy nothing else", async () => {
  const ram = (readDuringWrite: "old" | "dontCare") =>
    verilogOf((m) => {
      Object.assign(m, { to: m.input(UInt(8)), from: m.input(UInt(8)), enable: m.input(Bool) });
      Object.assign(m, { data: m.input(UInt(16)), word: m.output(UInt(16)) });
      const words = memory(UInt(16), 256, { latency: 1, readDuringWrite });
      when(m.enable, () => words.write(m.to, m.data));
      m.word.set(words.read(m.from));
    });
  const { SB_LUT4 = 0, ...others } = await ice40Cells(ram("dontCare"));
  expect(others).toEqual({ SB_RAM40_4K: 1 });
  expect(SB_LUT4).toBeLessThanOrEqual(1);
  expect(await ice40Cells(ram("old"))).toMatchObject({ SB_RAM40_4K: 1 });
});

test("a wider value takes no more lines", () => {
  const lines = (width: number) =>
    textOf(
      verilogOf((m) => {
        Object.assign(m, { a: m.input(UInt(width)), b: m.output(UInt(width)) });
        m.b.set(m.a);
      }),
    ).split("\n").length;
  expect(lines(4096)).toBe(lines(256));
});

test("ROMs that differ are two definitions, and equal state machines are one", () => {
  const Table = moduleOf((m) => {
    Object.assign(m, { index: m.input(UInt(1)), word: m.output(UInt(4)) });
    m.word.set(rom(UInt(4), m.params.words, { latency: 0 }).read(m.index));
  }, "Table");
  const Blinker = moduleOf((m) => {
    const state = reg(Enum("State", ["off", "on"]), "off");
    stateMachine(state, { off: () => state.set("on"), on: () => state.set("off") });
    m.light = m.output(Bool);
    m.light.set(state.is("on"));
  }, "Blinker");
  const { files } = verilogOf((m) => {
    const tables = [2, 3].map((last): any => instance(Table, { words: [1, last] }));
    const blinkers = ["left", "right"].map((side): any => instance(Blinker, { side }));
    tables.forEach((table, i) => table.index.set(blinkers[i].light.asUInt()));
    m.result = m.output(UInt(8));
    m.result.set(cat(...tables.map(({ word }) => word)));
  });
  const names = [...files.keys()];
  expect(names.filter((name) => name.startsWith("table"))).toHaveLength(2);
  expect(names.filter((name) => name.startsWith("blinker"))).toEqual(["blinker.v"]);
});

test("an unrelated signal changes no line that was there", () => {
  const lines = (extra: boolean) =>
    textOf(
      verilogOf((m) => {
        m.a = m.input(UInt(8));
        for (const name of extra ? ["unrelated", "result"] : ["result"]) {
          const delayed = reg(UInt(8));
          when(m.a.ne(0), () => delayed.set(m.a.add(1).slice(7, 4).extend(8)));
          (m[name] = m.output(UInt(8))).set(delayed);
        }
      }),
    ).split("\n");
  const before = lines(false).filter((line) => !line.includes("wire unused"));
  expect(lines(true)).toEqual(expect.arrayContaining(before));
});
