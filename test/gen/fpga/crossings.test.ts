import { execa } from "execa";
import { expect, test } from "vitest";
import { crossingConstraints, crossingEnds } from "../../../gen/fpga/crossings.js";
import { emitDescribed } from "../../../gen/verilog/index.js";
import {
  Bool,
  clockDomain,
  connect,
  crossing,
  currentDomain,
  elaborate,
  Module,
  Stream,
  UInt,
} from "../../../hdl/lang/index.js";
import { asyncQueue, synchronise, synchroniseReset, UartReceiver } from "../../../hdl/lib/index.js";

class Sampler extends Module {
  readonly setting = this.input(UInt(4));
  readonly seen = this.output(UInt(4));
  private readonly first = this.reg(UInt(4), 0);
  private readonly second = this.reg(UInt(4), 0);

  protected build(): void {
    this.first.set(this.setting.add(1));
    this.second.set(this.first);
    this.seen.set(this.second);
  }
}

class TwoClocks extends Module {
  readonly slowClock = this.input(Bool);
  readonly source = this.input(Stream(UInt(8)));
  readonly sink = this.output(Stream(UInt(8)));
  readonly flag = this.output(Bool);
  readonly seen = this.output(UInt(4));
  private readonly slow = clockDomain({
    clock: this.slowClock,
    reset: synchroniseReset(this.slowClock, currentDomain().reset),
  });
  private readonly count = this.slow.run(() => this.reg(UInt(4), 0));
  private readonly sampler = this.instance(Sampler);

  protected build(): void {
    this.count.set(this.count.add(1));
    connect(this.sink, asyncQueue(this.source, this.slow));
    this.flag.set(synchronise(this.count.msb));
    this.sampler.setting.set(crossing(this.count));
    this.seen.set(this.sampler.seen);
  }
}

const { printed, files } = emitDescribed(elaborate(TwoClocks));

test("each crossing's first registers are constrained, and no others", () => {
  const ends = crossingEnds(printed);
  const counts = (place: RegExp) => ends.filter((end) => place.test(end)).length;
  // Two Gray codes and the RAM's output; both stages of the reset; the flag's first stage.
  expect(
    [/^async_queue\//, /^reset_synchroniser\//, /^\w+$/, /^sampler\/first$/].map(counts),
  ).toEqual([3, 2, 1, 1]);
  expect(ends).toHaveLength(7);
  for (const end of ends) {
    const [name, module = "two_clocks"] = end.split("/").reverse();
    expect(files.get(`${module}.v`)).toMatch(new RegExp(`reg .*\\b${name}\\b`));
  }
});

test.for(["crossings.xdc", "crossings.sdc"])("%s is Tcl that limits each delay", async (name) => {
  const tool =
    "set crossing_delay 5\nproc unknown {args} { puts $args; return [lindex $args end] }\n";
  const { stdout, stderr } = await execa("tclsh", {
    input: tool + crossingConstraints(printed).get(name),
  });
  expect(stderr).toBe("");
  expect(stdout.match(/^set_max_delay /gm)).toHaveLength(7);
  expect(stdout).toMatch(/^set_max_delay .*-to \{sampler\/first_reg sampler\/first_reg\[\*\]\}/m);
});

test("a design with one clock has none", () => {
  expect(
    crossingConstraints(emitDescribed(elaborate(UartReceiver, { divisor: 8 })).printed).size,
  ).toBe(0);
});
