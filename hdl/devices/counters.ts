/** The event counters. */

import { WORD_SHIFT } from "../defs/address-map.js";
import { DeviceBus } from "../defs/device-bus.js";
import { NodeNumber, printReport } from "../defs/host.js";
import { Word } from "../defs/processor-ports.js";
import { serveRegisters } from "../defs/register-decoder.js";
import { COUNTER_NAMES, NODE_REGISTERS } from "../defs/registers.js";
import {
  attributes,
  Bool,
  cat,
  choose,
  countWidth,
  indexWidth,
  Module,
  mux,
  Struct,
  UInt,
  when,
} from "../lang/index.js";
import { gate, nextIndex, recordOf } from "../lib/index.js";

const CounterNumber = UInt(indexWidth(COUNTER_NAMES.length));
const CYCLES = COUNTER_NAMES.indexOf("cycles");

/** One strobe for each counter but that of cycles. */
export const CounterEvents = Struct(
  recordOf(
    COUNTER_NAMES.filter((name) => name !== "cycles"),
    () => Bool,
  ),
);

/** Reads take at most every other visit, so these bits cannot go right round between two. */
const Low = UInt(countWidth(2 * COUNTER_NAMES.length));

/** The count that ends in `low`, given one from a short while ago. */
function updated(earlier: UInt, low: UInt): UInt {
  const high = earlier.slice(earlier.width - 1, Low.width);
  const wrapped = low.lt(earlier.truncate(Low.width));
  return cat(high.add(wrapped.asUInt().extend(high.width)), low);
}

/**
 * Programs time themselves by the cycles, so those have a register that can be read at once. The
 * other counters keep only their low bits in registers, and share a RAM and an adder. A visit
 * brings a counter's word in the RAM up to date. Visits go round, and a read is one out of turn.
 */
export class Counters extends Module {
  readonly bus = this.input(DeviceBus);
  readonly events = this.input(CounterEvents);
  /** Once the node has halted: an address in the bank, and from its second cycle that counter. */
  readonly inspected = this.input(Word);
  readonly value = this.output(Word);
  /** Stops the counting, so that reads may take every visit. */
  readonly halt = this.input(Bool);
  readonly node = this.input(NodeNumber);
  readonly report = this.input(Bool);

  private readonly cycles = this.reg(Word, 0);
  private readonly lows = COUNTER_NAMES.map((name) =>
    name === "cycles" ? Low.zero : this.reg(Low, 0),
  );
  /** Events come late in their cycle, so they are counted in the next. */
  private readonly happened = this.reg(CounterEvents, CounterEvents.zero);
  private readonly totals = attributes(
    this.memory(Word, COUNTER_NAMES.length, { latency: 0, contents: [] }),
    { ram_style: "block" },
  );
  private readonly turn = this.reg(CounterNumber, 0);
  /** Reset leaves the RAM alone, so the first round takes its words for zero. */
  private readonly cleared = this.reg(Bool, 0);
  private readonly outOfTurn = this.reg(Bool, 0);
  /** The last cycle's visit, and what it found. */
  private readonly visited = this.reg(CounterNumber, 0);
  private readonly earlier = this.reg(Word, 0);
  private readonly low = this.reg(Low, 0);
  private readonly total = updated(this.earlier, this.low);
  /** The processor has been waiting for a counter. */
  private readonly awaited = this.reg(Bool, 0);
  private readonly wanted = mux(this.halt, this.inspected, this.bus.request.payload.address)
    .shr(WORD_SHIFT)
    .truncate(CounterNumber.width);

  protected build(): void {
    this.count();
    this.takeTurns();
    this.serveReads();
    when(this.halt.not(), () => this.printWraps());
    when(this.report, () => this.printAll());
  }

  /** Until the first round has ended, no read gets a visit. */
  private takeTurns(): void {
    const { turn, cleared, halt } = this;
    const allowed = cleared.and(this.outOfTurn.implies(halt));
    const reads = halt.or(this.awaited).and(allowed).named("reads");
    this.visit(mux(reads, this.wanted, turn).named("visiting"));
    this.outOfTurn.set(reads);
    when(reads.not(), () => turn.set(nextIndex(turn, COUNTER_NAMES.length)));
    when(this.visited.eq(COUNTER_NAMES.length - 1), () => cleared.set(1));
  }

  private serveReads(): void {
    const { value, awaited } = this;
    const wantsCycles = this.wanted.eq(CYCLES).named("wantsCycles");
    const ready = wantsCycles.or(this.outOfTurn);
    value.set(mux(wantsCycles, this.cycles, this.total));
    awaited.set(0);
    serveRegisters(this.bus, NODE_REGISTERS, {
      counters: {
        value,
        onRead: (access) => {
          access.waitFor(ready);
          awaited.set(ready.not());
        },
      },
    });
  }

  private count(): void {
    const { cycles, halt, happened, lows } = this;
    when(halt.not(), () => cycles.set(cycles.add(1)));
    happened.set(mux(halt, CounterEvents.zero, this.events));
    COUNTER_NAMES.forEach((name, i) => {
      if (name !== "cycles") when(happened[name], () => lows[i].set(lows[i].add(1)));
    });
  }

  private stored(number: UInt): UInt {
    return gate(this.totals.read(number), this.cleared);
  }

  private visit(number: UInt): void {
    this.visited.set(number);
    this.earlier.set(this.stored(number));
    this.low.set(choose(number, this.lows));
    this.totals.write(this.visited, this.total);
  }

  /** A simulator's host adds these up, so its figures do not wrap as the counters do. */
  private printWraps(): void {
    const { visited, node } = this;
    when(this.cycles.andReduce(), () => printReport("wrap", node, { number: CYCLES }));
    when(this.total.lt(this.stored(visited)), () => printReport("wrap", node, { number: visited }));
  }

  /** Each value has one more bit, for a wrap that no visit has found yet. */
  private printAll(): void {
    COUNTER_NAMES.forEach((name, i) => {
      const counted = updated(
        this.stored(CounterNumber.of(i)).extend(Word.width + 1),
        this.lows[i],
      );
      const value =
        name === "cycles" ? this.cycles : mux(this.happened[name], counted.add(1), counted);
      printReport("counter", this.node, { name, value });
    });
  }
}
