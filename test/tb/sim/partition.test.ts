import { expect, test } from "vitest";
import { emitDescribed } from "../../../gen/verilog/index.js";
import {
  assert,
  Bool,
  cat,
  clockDomain,
  crossing,
  currentDomain,
  elaborate,
  finish,
  Module,
  plusarg,
  print,
  text,
  UInt,
  when,
} from "../../../hdl/lang/index.js";
import { partitionDesign } from "../../../tb/sim/partition/index.js";
import { planPartitions } from "../../../tb/sim/partition/plan.js";
import { simulate } from "../../../tb/sim/simulate.js";

const Wide = UInt(70);
const Byte = UInt(8);

/** Goes on for a while after a kick, and then rests, unless it has been told to chatter. */
class Bell extends Module {
  readonly kick = this.input(Byte);
  readonly chatters = this.input(Bool);
  readonly rung = this.output(Bool);
  private readonly left = this.reg(UInt(6), 0);
  private readonly done = this.reg(Bool, 0);

  protected build() {
    when(this.left.ne(0), () => this.left.set(this.left.sub(1)));
    when(this.kick.ne(0), () => this.left.set(this.kick.truncate(6)));
    when(this.left.eq(1), () => this.done.set(this.done.not()));
    when(this.chatters, () => print("chatter"));
    this.rung.set(this.done);
    assert(this.kick.ne(plusarg("forbidden", 8, 255)), "a forbidden kick");
  }
}

class Tower extends Module {
  readonly kick = this.input(Byte);
  readonly chatters = this.input(Bool);
  readonly rung = this.output(Bool);
  private readonly bell = this.instance(Bell);

  protected build() {
    this.bell.kick.set(this.kick);
    this.bell.chatters.set(this.chatters);
    this.rung.set(this.bell.rung.not());
  }
}

/** Its sum ripples through every cell within a cycle, and `around` only passes by. */
class Stage extends Module {
  readonly number = this.input(Byte);
  readonly kick = this.input(Byte);
  readonly chatters = this.input(Bool);
  readonly sumIn = this.input(Wide);
  readonly sum = this.output(Wide);
  readonly aroundIn = this.input(Byte);
  readonly around = this.output(Byte);
  private readonly tower = this.instance(Tower);
  private readonly kept = this.reg(Wide, 1);

  protected build() {
    const { tower, kept, sumIn } = this;
    tower.kick.set(this.kick.and(this.number));
    tower.chatters.set(this.chatters);
    kept.set(cat(kept.truncate(69), tower.rung).xor(sumIn.shr(3)));
    this.sum.set(sumIn.add(kept));
    this.around.set(this.aroundIn);
  }
}

class Row extends Module {
  private readonly cycle = this.reg(UInt(10), 0);
  private readonly restarted = clockDomain({
    clock: currentDomain().clock,
    reset: currentDomain().reset.or(this.cycle.eq(300)).named("restart"),
  });
  private readonly cells = [0, 1, 2, 3].map(() => this.restarted.run(() => this.instance(Stage)));

  protected build() {
    const { cycle, cells } = this;
    cycle.set(cycle.add(1));
    cells.forEach((cell, i) => {
      cell.number.set(63 - 9 * i);
      cell.kick.set(0);
      when(cycle.truncate(7).eq(5 * i), () => cell.kick.set(cycle.shr(2).truncate(8).or(20)));
      cell.chatters.set(i === 2 ? cycle.shr(6).eq(7) : 0);
      // Against the order of the copies, and once through the top's own logic.
      const next = cells.at(i + 1);
      cell.sumIn.set(next === undefined ? cycle.extend(70) : i === 1 ? next.sum.not() : next.sum);
      cell.aroundIn.set(next?.around ?? cycle.truncate(8));
    });
    print(text`${cycle} ${cells[0].sum} ${cells[0].around}`);
    when(cycle.eq(600), finish);
  }
}

const CUT = ({ name }) => name === "stage" || name === "bell";
const { top, files, printed } = emitDescribed(elaborate(Row));
const partitioned = { top, files, partitioning: partitionDesign(printed, CUT) };
const whole = (options) => simulate({ top, files }, { simulator: "icarus", ...options });

test("partitions give what the whole design does, on any number of threads", async () => {
  const { lines } = await whole({ maxCycles: 590 });
  expect(lines.filter((line) => line === "chatter")).toHaveLength(64);
  const runs = [];
  for (const sim_threads of [1, 2, 3, 20]) {
    runs.push(await simulate(partitioned, { maxCycles: 590, plusargs: { sim_threads } }));
  }
  expect(runs[0].finished).toBe(false);
  expect(runs[0].lines.toSorted()).toEqual(lines.toSorted());
  for (const run of runs) expect(run).toEqual(runs[0]);
  const finished = await simulate(partitioned, { plusargs: { sim_threads: 2, sim_adapt: true } });
  expect(finished).toMatchObject({ finished: true, lines: { length: 601 + 64 } });
});

test("a failed assertion names the same instance and cycle", async () => {
  const plusargs = { forbidden: 52, sim_threads: 2 };
  const { failedAssertions } = await whole({ plusargs });
  expect(failedAssertions).toEqual([
    expect.stringMatching(/cycle \d+ at top\.cells_\d\.tower\.bell/),
  ]);
  expect((await simulate(partitioned, { plusargs })).failedAssertions).toEqual(failedAssertions);
});

test("a value that only passes by enters no model, and only true paths need settling", () => {
  const [row, cell, bell] = planPartitions(printed, CUT).partitions;
  const through = ({ inputPins }) =>
    inputPins.flatMap(({ path, feedsThrough }) => (feedsThrough ? path : []));
  expect(cell.inputPins.map(({ path }) => path)).not.toContain("around_in");
  expect(through(row)).toEqual(["reset", "cells_2.sum"]);
  expect(through(cell)).toEqual(["reset", "number", "kick", "chatters", "sum_in"]);
  expect(through(bell)).toEqual(["reset"]);
});

test("a module that is anywhere on another clock stays where it is", () => {
  class TwoClocks extends Row {
    private readonly half = this.reg(Bool, 0);

    protected override build() {
      super.build();
      this.half.set(this.half.not());
      const slow = clockDomain({ clock: this.half, reset: crossing(currentDomain().reset) });
      const bell = slow.run(() => this.instance(Bell));
      bell.kick.set(1);
      bell.chatters.set(0);
    }
  }
  const { partitions } = planPartitions(emitDescribed(elaborate(TwoClocks)).printed, CUT);
  expect(partitions.map(({ module }) => module.name)).toEqual(["two_clocks", "stage"]);
});
