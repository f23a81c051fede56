import { execa } from "execa";
import { expect, test } from "vitest";
import { crossingConstraints } from "../../../gen/fpga/crossings.js";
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
  readonly logged = this.output(UInt(4));
  private readonly log = this.memory(UInt(4), 16, { latency: 0 });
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
    this.log.write(this.sampler.seen, crossing(this.count));
    this.logged.set(this.log.read(0));
  }
}

const { printed, files } = emitDescribed(elaborate(TwoClocks));
const sdc = crossingConstraints(printed).get("crossings.sdc")!;

test("each crossing's first registers are constrained, and no others", () => {
  const ends = [...sdc.matchAll(/^set ends .*?\{(\S+)_reg /gm)].map(([, name]) => name);
  const counts = (place: RegExp) => ends.filter((end) => place.test(end)).length;
  // Two Gray codes and the RAM's output; both stages of the reset; the flag's first stage and the log.
  expect(
    [/^async_queue\//, /^reset_synchroniser\//, /^\w+$/, /^sampler\/first$/].map(counts),
  ).toEqual([3, 2, 2, 1]);
  expect(ends).toHaveLength(8);
  for (const end of ends) {
    const [name, module = "two_clocks"] = end.split("/").reverse();
    expect(files.get(`${module}.v`)).toMatch(new RegExp(`reg .*\\b${name}\\b`));
  }
});

test("hold checks are waived only from where a crossing starts", () => {
  const starts = (end: string) =>
    sdc
      .split("\n\n")
      .find((block) => block.includes(`set ends [get_cells {${end}_reg `))!
      .match(/^set_false_path .*/gm)
      ?.map((line) => /-from \[get_cells \{(\S+)_reg /.exec(line)?.[1]);
  expect(starts("sampler/first")).toEqual(["count"]);
  expect(starts("log")).toEqual(["count"]);
  expect(starts("async_queue/dequeue_payload")).toEqual(["async_queue/items"]);
  expect(starts("async_queue/written_seen_r1")).toEqual(["async_queue/written_gray"]);
  // Its reset comes from a pin.
  expect(starts("reset_synchroniser/held_r2")).toBeUndefined();
});

test.for(["crossings.xdc", "crossings.sdc"])("%s is Tcl that limits each delay", async (name) => {
  const tool =
    "set crossing_delay 5\nproc unknown {args} { puts $args; return [lindex $args end] }\n";
  const { stdout, stderr } = await execa("tclsh", {
    input: tool + crossingConstraints(printed).get(name),
  });
  expect(stderr).toBe("");
  expect(stdout.match(/^set_max_delay /gm)).toHaveLength(8);
  expect(stdout).toMatch(/^set_max_delay .*-to \{sampler\/first_reg sampler\/first_reg\[\*\]\}/m);
});

test("a design with one clock has none", () => {
  expect(
    crossingConstraints(emitDescribed(elaborate(UartReceiver, { divisor: 8 })).printed).size,
  ).toBe(0);
});
