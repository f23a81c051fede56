import { expect, test } from "vitest";
import { Bool, cat, type UInt } from "../../../hdl/lang/index.js";
import { SIMULATIONS, textOf, verilogOf } from "./tools.js";
import { parityOf } from "./parity.js";

test("a long chain of XORs is balanced, and still right", async () => {
  const verilog = parityOf(5001);
  const depths = new Map<string, number>();
  for (const [, name, value] of textOf(verilog).matchAll(/wire (check_t\d+) = ([^;]+);/g)) {
    const read = value.match(/check_t\d+/g) ?? [];
    depths.set(name, 1 + Math.max(0, ...read.map((each) => depths.get(each)!)));
  }
  expect(Math.max(...depths.values())).toBe(3);
  expect(await SIMULATIONS["icarus 2005"](verilog)).toEqual(["1"]);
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
