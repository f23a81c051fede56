import { expect, test } from "vitest";
import { emitVerilog } from "../../../gen/verilog/index.js";
import { Reuse } from "../../../gen/verilog/reuse.js";
import { inBatch } from "../../../hdl/lang/batch.js";
import { Bool, clockDomain, elaborate, Module, UInt, when } from "../../../hdl/lang/index.js";

let built = 0;

class Pair extends Module {
  readonly a = this.input(Bool);
  readonly b = this.input(Bool);
  readonly x = this.output(Bool);
  readonly y = this.output(Bool);
  protected build() {
    built++;
    for (const each of [this.x, this.y]) each.set(0);
    when(this.a, () => when(this.b, () => [this.x, this.y].forEach((each) => each.set(1))));
  }
}

class Wrapper extends Module {
  readonly a = this.input(Bool);
  readonly b = this.input(Bool);
  readonly x = this.output(Bool);
  readonly y = this.output(Bool);
  protected build() {
    const pair = this.instance(Pair);
    pair.a.set(this.a);
    pair.b.set(this.b);
    this.x.set(pair.x);
    this.y.set(pair.y);
  }
}

/** As a clock, `x` may share no process with `y`. */
class Top extends Module<{ clocks: boolean }> {
  readonly a = this.input(Bool);
  readonly b = this.input(Bool);
  readonly q = this.output(Bool);
  protected build() {
    const inner = this.instance(Wrapper);
    inner.a.set(this.a);
    inner.b.set(this.b);
    const toggle = this.params.clocks
      ? clockDomain({ clock: inner.x }).run(() => this.reg(Bool, 0))
      : this.reg(Bool, 0);
    toggle.set(toggle.not());
    this.q.set(toggle.xor(inner.y));
  }
}

const emitAll = (reuse?: Reuse) =>
  [false, true, false].map((clocks) => [
    ...emitVerilog(elaborate(Top, { clocks }), { reuse }).files,
  ]);

test("a batch builds a module once, and gives each design the text that it has alone", () => {
  const alone = emitAll();
  expect(alone[0][0]).not.toEqual(alone[1][0]);
  built = 0;
  expect(inBatch(() => emitAll(new Reuse()))).toEqual(alone);
  expect(built).toBe(1);
});

test("an error in a batch names its line", () => {
  class Undriven extends Module {
    readonly q = this.output(Bool);
    protected build() {}
  }
  expect(() => inBatch(() => elaborate(Undriven))).toThrow(/batch\.test\.ts:\d+: undriven/);
});

test("later designs keep the files of one that ships, and give their names to no others", () => {
  class Inverter extends Module<{ width: number }> {
    readonly a = this.input(UInt(this.params.width));
    readonly b = this.output(UInt(this.params.width));
    protected build() {
      this.b.set(this.a.not());
    }
  }
  class Holder extends Module<{ widths: number[] }> {
    readonly q = this.params.widths.map((width) => this.output(UInt(width)));
    protected build() {
      this.params.widths.forEach((width, i) => {
        const inverter = this.instance(Inverter, { width });
        inverter.a.set(0);
        this.q[i].set(inverter.b);
      });
    }
  }
  const emitEach = (ships: boolean, ...designs: number[][]) => {
    const reuse = new Reuse();
    return designs.map((widths, i) => {
      const options = { reuse, ships: ships && i === 0 };
      return emitVerilog(elaborate(Holder, { widths }), options).files;
    });
  };
  expect([...emitEach(false, [2, 3], [3])[1].keys()]).toContain("inverter.v");
  const [shipped, part] = emitEach(true, [2, 3], [3]);
  expect(shipped.has("inverter_width3.v")).toBe(true);
  expect(part.get("inverter_width3.v")).toBe(shipped.get("inverter_width3.v"));
  const [one, other] = emitEach(true, [2], [3]);
  expect([...other.keys()].filter((name) => one.has(name))).toEqual([]);
});
