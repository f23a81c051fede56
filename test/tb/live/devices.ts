import {
  assert,
  BlackBox,
  Bool,
  clockDomain,
  connect,
  currentDomain,
  finish,
  Module,
  print,
  SInt,
  Stream,
  Struct,
  text,
  tristate,
  UInt,
  Valid,
  when,
} from "../../../hdl/lang/index.js";
import { asyncQueue } from "../../../hdl/lib/index.js";
import { Adder, Buffer, Colour, Counter, Item } from "../lang/devices.js";

export const Entry = Struct({ colour: Colour, level: SInt(9) });

/** Has one clock, so its cycles can pass in bulk. */
export class Plain extends Module {
  readonly push = this.input(Stream(Item));
  readonly pop = this.output(Stream(Item));
  readonly enable = this.input(Bool);
  readonly count = this.output(UInt(8));
  readonly unknown = this.output(UInt(8));
  readonly a = this.input(UInt(32));
  readonly sum = this.output(UInt(32));
  readonly wide = this.input(UInt(9001));
  readonly inverse = this.output(UInt(9001));
  readonly store = this.input(Valid(Entry));
  readonly stored = this.output(Entry);
  readonly pulses = this.output(Valid(UInt(8)));
  readonly stop = this.input(Bool);
  private readonly counters = [this.instance(Counter, {}), this.instance(Counter, {})];
  private readonly entries = this.memory(Entry, 4, { latency: 0 });
  private readonly table = this.memory(UInt(32), 2, { latency: 0, contents: [] });
  private readonly next = this.reg(UInt(2), 0);
  private readonly ignored = this.reg(UInt(2), 0);

  protected build() {
    const [buffer, adder] = [this.instance(Buffer), this.instance(Adder)];
    const [counter, free] = this.counters;
    connect(buffer.push, this.push);
    connect(this.pop, buffer.pop);
    counter.enable.set(this.enable);
    free.enable.set(1);
    this.count.set(counter.count);
    this.unknown.set(counter.unknown);
    this.pulses.set({ valid: free.count.slice(1, 0).eq(3), payload: free.count });
    this.table.preload("table");
    adder.a.set(this.a);
    adder.b.set(this.table.read(UInt(1).of(1)).add(counter.count.extend(32)));
    this.sum.set(adder.sum);
    this.inverse.set(this.wide.not());
    when(this.store.valid, () => {
      this.entries.write(this.next, this.store.payload);
      this.next.set(this.next.add(1));
    });
    this.stored.set(this.entries.read(this.a.slice(1, 0)));
    this.ignored.set(this.next);
    when(this.a.eq(0xabc), () => print(text`café at ${free.count}`));
    assert(this.a.ne(0xbad), "a is bad");
    when(this.stop, finish);
  }
}

class Delay extends BlackBox {
  static override readonly verilog = `
module Delay(input wire clock, input wire [7:0] d, input wire hang, input wire crash, output reg [7:0] q);
  always @(posedge clock) q <= #1 d;
  integer turns = 0;
  always @(posedge clock) while (hang) turns = turns + 1;
  always @(posedge clock) if (crash) $fatal;
endmodule
`;
  readonly clock = this.input(Bool);
  readonly d = this.input(UInt(8));
  readonly hang = this.input(Bool);
  readonly crash = this.input(Bool);
  readonly q = this.output(UInt(8));
}

/** A second clock with an asynchronous reset, a falling edge, a black box and a pin. */
export class Mixed extends Module {
  readonly otherClock = this.input(Bool);
  readonly otherReset = this.input(Bool);
  readonly source = this.input(Stream(UInt(8)));
  readonly sink = this.output(Stream(UInt(8)));
  readonly edges = this.output(UInt(16));
  readonly d = this.input(UInt(8));
  readonly delayed = this.output(UInt(8));
  readonly fallen = this.output(UInt(8));
  readonly hang = this.input(Bool);
  readonly crash = this.input(Bool);
  readonly drives = this.input(Bool);
  readonly pin = this.inout(UInt(8));
  readonly sensed = this.output(UInt(8));

  protected build() {
    const main = currentDomain();
    const other = clockDomain({
      clock: this.otherClock,
      reset: this.otherReset,
      resetStyle: "async",
    });
    connect(this.sink, asyncQueue(this.source, other));
    const edges = other.run(() => this.reg(UInt(16), 0));
    edges.set(edges.add(1));
    this.edges.set(edges);
    const fallen = clockDomain({ clock: main.clock.not() }).run(() => this.reg(UInt(8), 0));
    fallen.set(this.d);
    this.fallen.set(fallen);
    const delay = this.instance(Delay);
    delay.clock.set(main.clock);
    for (const port of ["hang", "crash"] as const) delay[port].set(this[port]);
    delay.d.set(this.d);
    this.delayed.set(delay.q);
    tristate(this.pin, 0x5a, this.drives);
    this.sensed.set(this.pin);
  }
}
