import { expect, test } from "vitest";
import { Bool, instance, print, reg, Vec } from "../../../hdl/lang/index.js";
import { moduleOf, running } from "./tools.js";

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
