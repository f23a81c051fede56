import { expect, test } from "vitest";
import { Bool, elaborate, instance, Module, Struct, UInt, wire } from "../../../hdl/lang/index.js";
import { passOn, stageRegister } from "../../../hdl/lib/pipeline.js";
import { bench, runBench } from "../../../tb/lang/index.js";

const Byte = UInt(8);
const Control = Struct({ advance: Bool, flush: Bool });
const Tagged = Struct({ valid: Bool, tag: Byte, value: Byte });
const Doubled = Struct({ valid: Bool, tag: Byte, doubled: Byte });

class Doubling extends Module {
  readonly control = this.input(Control);
  readonly slot = this.input(Tagged);
  readonly next = this.output(Doubled);

  protected build() {
    const next = passOn(Doubled, this.slot, { doubled: this.slot.value.shl(1) });
    this.next.set(stageRegister("held", this.control, next, ({ doubled }) => doubled.set(99)));
  }
}

test("lock-step stages advance, hold and flush together, and bubbles carry values", async () => {
  const steps = bench("lock-step", (t) => {
    const [control, source] = [wire(Control), wire(Tagged)];
    const first = stageRegister("first", control, source);
    const stage = instance(Doubling);
    stage.control.set(control);
    stage.slot.set(first);
    const script = [
      // advance, flush, what enters, then the two registers
      [1, 0, [1, 1, 10], [1, 1, 10], [0, 0, 0]],
      [1, 0, [0, 2, 20], [0, 2, 20], [1, 1, 20]],
      [0, 0, [1, 3, 30], [0, 2, 20], [1, 1, 20]],
      [1, 0, [1, 3, 30], [1, 3, 30], [0, 2, 40]],
      [1, 0, [1, 4, 40], [1, 4, 40], [1, 3, 60]],
      [0, 1, [1, 5, 50], [0, 4, 40], [0, 3, 99]],
      [1, 1, [1, 5, 50], [0, 5, 50], [0, 4, 99]],
    ] as const;
    for (const [advance, flush, [valid, tag, value], one, two] of script) {
      t.set(control, { advance, flush });
      t.set(source, { valid, tag, value });
      t.tick();
      t.expect(first, { valid: one[0], tag: one[1], value: one[2] });
      t.expect(stage.next, { valid: two[0], tag: two[1], doubled: two[2] });
    }
  });
  await runBench(steps, { simulator: "icarus", waves: false });
});

test("a field that is neither given nor carried is an error", () => {
  class Forgetful extends Module {
    readonly slot = this.input(Tagged);
    readonly next = this.output(Doubled);

    protected build() {
      this.next.set(passOn(Doubled, this.slot, {} as any));
    }
  }
  expect(() => elaborate(Forgetful)).toThrow("'doubled' is missing");
});
