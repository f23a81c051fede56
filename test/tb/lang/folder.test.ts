import { writeFileSync } from "node:fs";
import { execa } from "execa";
import { expect, test } from "vitest";
import { emitVerilog } from "../../../gen/verilog/index.js";
import { elaborate, instance, memory, UInt } from "../../../hdl/lang/index.js";
import { emitBench } from "../../../tb/lang/emit.js";
import { benchFolder } from "../../../tb/lang/folder.js";
import { bench } from "../../../tb/lang/index.js";
import { SIMULATORS } from "../../../tb/sim/types.js";
import { scratchFolder } from "../../scratch.js";
import { Adder } from "./devices.js";

const adds = bench("adds-up", (t) => {
  const { a, b, sum } = instance(Adder);
  const rom = memory(UInt(32), 1, { latency: 0, contents: [] });
  rom.preload("word");
  t.preload("word", "5");
  a.set(rom.read(UInt(0).zero));
  t.set(b, 3);
  t.expect(sum, 8);
});

test.each(SIMULATORS)("make runs a bench on %s, against the files in rtl/", async (simulator) => {
  const rtl = emitVerilog(elaborate(Adder)).files;
  const tb = [...benchFolder([emitBench(adds, 1)], rtl)].map(([name, text]) => [
    `tb/${name}`,
    text,
  ]);
  const folder = scratchFolder({ ...Object.fromEntries(tb), "rtl/adder.v": rtl.get("adder.v") });
  const make = () =>
    execa("make", ["-j2", "-C", `${folder}/tb`, `SIM=${simulator}`], { reject: false });

  expect(await make()).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining("PASS adds-up"),
  });
  writeFileSync(`${folder}/rtl/adder.v`, rtl.get("adder.v")!.replace(" + ", " - "));
  expect(await make()).toMatchObject({ exitCode: 2, stdout: expect.stringContaining("sum is 2") });
});
