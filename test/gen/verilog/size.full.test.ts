import { expect, test } from "vitest";
import { Bool, instance, print, reg, Vec } from "../../../hdl/lang/index.js";
import { parityOf } from "./parity.js";
import { moduleOf, running, SIMULATIONS } from "./tools.js";

test("the XOR of 100,001 inputs is 1 on Verilator", async () => {
  expect(await SIMULATIONS.verilator(parityOf(100_001))).toEqual(["1"]);
});

test("a module may have 100,001 ports", () => {
  const Wide = moduleOf((m) => {
    m.bits = m.input(Vec(Bool, 100_001));
    m.odd = m.output(Bool);
    m.odd.set(m.bits.items.reduce((sum: Bool, bit: Bool) => sum.xor(bit)));
  }, "Wide");
  const { files } = running(1, () => {
    const [wide, one]: any[] = [instance(Wide, {}), reg(Bool, 1)];
    wide.bits.forEach((bit: Bool) => bit.set(one));
    print(wide.odd);
  });
  expect(files.get("wide.v")).toContain("bits_100000");
});
