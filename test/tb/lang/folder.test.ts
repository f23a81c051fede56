import { readFileSync, writeFileSync } from "node:fs";
import { FORMATS } from "../../../cli/outputs.js";
import { execa } from "execa";
import { expect, test } from "vitest";
import { inFolder, rtlFolder } from "../../../gen/system/layout.js";
import { emitVerilog } from "../../../gen/verilog/index.js";
import {
  assert,
  BlackBox,
  character,
  elaborate,
  finish,
  instance,
  memory,
  print,
  UInt,
  when,
} from "../../../hdl/lang/index.js";
import { emitBench } from "../../../tb/lang/emit.js";
import { benchFolder, placedModules } from "../../../tb/lang/folder.js";
import { type Bench, bench } from "../../../tb/lang/index.js";
import { SIMULATORS } from "../../../tb/sim/types.js";
import { scratchFolder } from "../../scratch.js";
import { Adder, Counter } from "./devices.js";

const adds = bench("adds-up", (t) => {
  const { a, b, sum } = instance(Adder);
  const rom = memory(UInt(32), 1, { latency: 0, contents: [] });
  const name = "it's a $(word) #1/2";
  rom.preload(name);
  t.preload(name, "5");
  a.set(rom.read(UInt(0).zero));
  t.set(b, 3);
  t.expect(sum, 8);
});

function laidOut(benches: Bench[], rtl = emitVerilog(elaborate(Adder)).files) {
  const tb = benchFolder(
    benches.map((each) => emitBench(each, 1)),
    rtl,
  );
  const folder = scratchFolder(Object.fromEntries([...inFolder("tb", tb), ...rtlFolder(rtl)]));
  const make = (...args: string[]) =>
    execa("make", ["-j2", "-C", `${folder}/tb`, ...args], { reject: false });
  return { folder, make };
}

test.each(SIMULATORS)("make runs a bench on %s, against the files in rtl/", async (simulator) => {
  const { folder, make } = laidOut([adds]);
  const args = [`SIM=${simulator}`, "OPT=-O0"];
  expect(await make(...args)).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining("PASS adds-up"),
  });
  const file = `${folder}/rtl/adder.v`;
  writeFileSync(file, readFileSync(file, "utf8").replace(" + ", " - "));
  expect(await make(...args)).toMatchObject({
    exitCode: 2,
    stdout: expect.stringContaining("sum is 2"),
  });
});

test("make optimises the code that runs in every cycle", async () => {
  expect((await laidOut([adds]).make("-n")).stdout).toMatch(/ -O1 .*hot\.cpp/);
});

test("make writes JUnit XML for every way in which a bench can end", async () => {
  class Missing extends BlackBox {
    readonly value = this.output(UInt(1));
  }
  const { folder, make } = laidOut([
    bench("unbuilt", (t) => t.expect(instance(Missing).value, 0)),
    bench("wrong", (t) => {
      when(t.cycle.eq(0), () => print(...[1, 0xff].map((code) => character(UInt(8).of(code)))));
      t.tick();
      t.expect(t.cycle, 0, '<é & "b">');
    }),
    bench("asserts", (t) => [assert(t.cycle.ne(0), "too soon"), t.expect(t.cycle, 0)]),
    bench("early", (t) => [finish(), t.tick(5)]),
    adds,
  ]);
  const name = "a b/it's $(this).xml";
  const report = () => readFileSync(`${folder}/tb/${name}`, "latin1");
  expect((await make("SIM=icarus", `JUNIT=${name}`)).exitCode).toBe(2);
  const bytes = (text: string) => Buffer.from(text).toString("latin1");
  expect(report()).toMatch(FORMATS.junit.opening);
  for (const part of [
    '<testsuite name="icarus" tests="5" failures="3" errors="1">',
    /name="unbuilt".*\n *<error message="the model could not be built">.*Missing/,
    bytes("&#60;é &#38; &#34;b&#34;&#62;: cycle is 1 (0x00000001)"),
    bytes('seed 1)">\ufffd\ufffd\nFAIL wrong: '),
    /<failure message="ASSERTION FAILED.*too soon/,
    '<failure message="FAIL early: the hardware finished early">',
    /name="adds-up" time="\d+\.\d{3}"\/>/,
  ]) {
    expect(report()).toMatch(part);
  }

  expect((await make("SIM=icarus", `JUNIT=${name}`, "adds-up")).exitCode).toBe(0);
  expect(report()).toContain('<testsuites tests="1" failures="0" errors="0">');
});

test("rtl/ has the first of two modules of one name, and the other stays with its bench", () => {
  const benches = [3, 4].map((limit) => {
    const made = bench(`to${limit}`, (t) =>
      t.set(instance(Counter, { limit }).enable, t.chance(0.5)),
    );
    return emitBench(made, 1);
  });
  const rtl = placedModules(benches);
  expect([...rtl]).toEqual([["counter.v", benches[0].files.get("counter.v")]]);
  const tb = benchFolder(benches, rtl);
  expect([tb.has("to3/counter.v"), tb.has("to4/counter.v")]).toEqual([false, true]);
});

test.each([
  [["clean"], 'needs the name "clean"'],
  [["twin", "Twin"], 'two benches are called "Twin"'],
])("the names %j are refused", (names, message) => {
  expect(() => laidOut(names.map((name) => bench(name, (t) => t.tick())))).toThrow(message);
});
