import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { emitVerilog } from "../../gen/verilog/index.js";
import * as hdl from "../../hdl/lang/index.js";
import { mutants } from "../../scripts/bench/mutants.js";
import { hunt } from "../../scripts/mutants/campaign.js";
import { Journal } from "../../scripts/mutants/journal.js";
import { applyEdits, describeMutant, mutantsOf } from "../../scripts/mutants/mutants.js";
import { emitBench } from "../../tb/lang/emit.js";
import { bench } from "../../tb/lang/index.js";
import { scratchFolder } from "../scratch.js";

const { assert, Bool, Enum, Module, pattern, print, switchOn, UInt, when } = hdl;
const Mode = Enum("Mode", ["off", "up", "down"]);

class Stepper extends Module {
  readonly code = this.input(UInt(3));
  readonly count = this.output(UInt(4));
  readonly high = this.output(Bool);
  protected build() {
    const [count, printed] = [this.reg(UInt(4), 2).named("total"), this.reg(UInt(7), 77)];
    const mode = this.wire(Mode).named("mode");
    mode.set("off");
    switchOn(this.code)
      .is(pattern("1?0"), () => mode.set("up"))
      .is(pattern("01?"), () => mode.set("down"));
    when(mode.eq("up"), () => count.set(count.add(3)));
    when(mode.eq("down").and(count.ne(0)), () => count.set(count.sub(1)));
    this.count.set(count);
    this.high.set(count.ge(8));
    printed.set(printed.add(55));
    when(printed.eq(0), () => print("rare"));
    assert(count.ne(13), "unlucky");
  }
}

const rtl = emitVerilog(hdl.elaborate(Stepper)).files;
const source = rtl.get("stepper.v") ?? "";
const all = mutantsOf("stepper.v", source);
const changes = all.map((mutant) => describeMutant(mutant, source).change);

function stepping(name: string, codes: number[], checksHigh: boolean) {
  const steps = bench(name, (t) => {
    const stepper = hdl.instance(Stepper);
    let count = 2;
    for (const code of codes) {
      t.set(stepper.code, code);
      t.expect(stepper.count, count);
      if (checksHigh) t.expect(stepper.high, count >= 8);
      t.tick();
      if (code === 4 || code === 6) count += 3;
      else if (code >> 1 === 1 && count > 0) count--;
    }
  });
  return emitBench(steps, 1);
}

const weak = stepping("weak", [4, 0, 0], false);
const strong = stepping("strong", [2, 3, 2, 0, 1, 4, 5, 6, 7, 4, 3, 2, 0], true);
const journalFile = () => path.join(scratchFolder(), "journal");

test("each mutant is one change, and what only simulation needs has none", () => {
  expect(new Set(all.map(({ kind }) => kind)).size).toBe(3);
  expect(new Set(all.map(({ edits }) => applyEdits(source, edits))).size).toBe(all.length);
  expect(changes.join("\n")).toMatch(/«total \+ 4'd3» → \(total - 4'd3\)/);
  expect(changes.join("\n")).toMatch(/«3'b1\?0» → 3'b1\?1/);
  expect(source).toMatch(/7'd55[^]*4'd13/);
  expect(changes.filter((change) => /7'[dh]|4'd13/.test(change))).toEqual([]);
  const [first, ...others] = all.filter(({ edits }) => edits.length > 1);
  expect(others).toEqual([]);
  expect(applyEdits(source, first.edits)).toMatch(/total = 4'd3;[^]*total <= 4'd3;/);
});

test("one model with a selector catches just what each mutant's own text does", async () => {
  const caught = async (simulator: "icarus" | "verilator") => {
    const journal = new Journal(journalFile());
    const catchers = await hunt(all, { rtl, benches: [weak, strong], journal, simulator });
    return all.map((mutant, i) => `${changes[i]}: ${catchers.get(mutant) ?? "survives"}`);
  };
  const verdicts = await caught("verilator");
  expect(verdicts).toEqual(await caught("icarus"));
  expect(verdicts).toContainEqual(expect.stringMatching(/«total \+ 4'd3».*: weak/));
  expect(verdicts).toContainEqual(expect.stringMatching(/«total - 4'd1».*: strong/));
  expect(verdicts).toContainEqual(expect.stringMatching(/MODE_DOWN = «2'd2».*: survives/));
});

test("a run that was cut short goes on from its journal", async () => {
  const [file, said] = [journalFile(), [] as string[]];
  const run = () =>
    hunt(all.slice(0, 5), {
      ...{ rtl, benches: [weak], simulator: "icarus" },
      journal: new Journal(file),
      progress: (text) => said.push(text),
    });
  const whole = await run();
  writeFileSync(file, readFileSync(file, "utf8").slice(0, -3));
  expect(await run()).toEqual(whole);
  expect(await run()).toEqual(whole);
  expect(said).toEqual(["weak: trying 5 mutants", "weak: trying 1 mutants"]);
});

test("a bench that fails by itself catches nothing", async () => {
  const failing = emitBench(
    bench("failing", (t) => t.expect(hdl.instance(Stepper).count, 0)),
    1,
  );
  const campaign = { rtl, benches: [failing], journal: new Journal(journalFile()) };
  await expect(hunt(all, { ...campaign, simulator: "icarus" })).rejects.toThrow(
    "failing fails with no mutant",
  );
});

const options = (given: object) => ({
  ...{ seed: "1", sample: "3", files: "*", benches: "*", sim: "icarus", journal: journalFile() },
  ...given,
});

test.for([
  [{ sample: "0" }, '--sample is "0"'],
  [{ seed: "x" }, '--seed is "x"'],
  [{ sim: "vcs" }, "--sim must be"],
] as const)("%j is refused", async ([given, reason]) => {
  await expect(mutants(options(given))("")).rejects.toThrow(reason);
});
