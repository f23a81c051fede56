import { expect, test } from "vitest";
import { all, any, Bool, cat, print, reg, UInt } from "../../../hdl/lang/index.js";
import { running, SIMULATIONS, textOf, verilogOf } from "./tools.js";
import { parityOf } from "./parity.js";

test.each(["icarus 2005", "icarus 2012"])("the XOR of 100,001 inputs is 1 on %s", async (way) => {
  expect(await SIMULATIONS[way](parityOf(100_001))).toEqual(["1"]);
});

test("long chains of each operator keep their values", async () => {
  const verilog = running(1, () => {
    const bits = reg(UInt(300), 1n << 200n).toBools();
    const words = Array.from({ length: 300 }, (_, i) => reg(UInt(16), i));
    const inverted = bits.map((bit) => bit.not());
    print(
      any(...bits),
      all(...inverted),
      " ",
      words.reduce((sum, word) => sum.add(word)),
    );
  });
  expect(await SIMULATIONS["icarus 2005"](verilog)).toEqual(["10 44850"]);
});

test("a value joined in a long loop can be sliced", () => {
  const verilog = verilogOf((m) => {
    Object.assign(m, { a: m.input(Bool), b: m.input(Bool), top: m.output(Bool) });
    let joined: UInt = cat(m.a);
    for (let i = 0; i < 30_000; i++) joined = cat(joined, m.b);
    m.top.set(joined.msb);
  });
  expect(textOf(verilog)).toContain("assign top = a;");
});
