/** Turns a script into hardware: a step counter that walks a table. */

import { unsigned } from "../../hdl/lang/bits.js";
import { EnumType } from "../../hdl/lang/enum.js";
import {
  all,
  Bool,
  choose,
  Enum,
  hex,
  indexWidth,
  isKnown,
  type Printable,
  reg,
  text,
  typeOf,
  UInt,
  type Value,
  when,
  wire,
} from "../../hdl/lang/index.js";
import { pack } from "../../hdl/lang/value.js";
import type { Expectation, Script, Step } from "./script.js";
import type { Stimulus } from "./stimulus.js";
import type { StreamWatch } from "./stream-watch.js";
import { Choices, Table } from "./table.js";
import type { Shapes } from "./values.js";
import type { Verdict } from "./verdict.js";

export interface Surroundings {
  readonly verdict: Verdict;
  readonly stimulus: Stimulus;
  readonly shapes: Shapes;
}

/** The text that a column of choices selects. */
function chosenText(choices: Choices<string>, cell: UInt): Printable {
  if (choices.items.length <= 1) return choices.items.at(0) ?? "";
  return Enum("Text", ["none", ...choices.items]).fromBits(cell);
}

const WIDEST_SHOWN = 4096;

function shown(value: Value): Printable {
  const type = typeOf(value);
  if (type.width > WIDEST_SHOWN) return `a value of ${type.width} bits`;
  return type instanceof EnumType || type.width < 4 ? value : text`${value} (0x${hex(value)})`;
}

export class Sequencer {
  /** High in the last cycle of a final step. */
  readonly finishing: Bool;
  private readonly table: Table;
  /** The cycles spent in this step so far. */
  private readonly elapsed: UInt;
  /** The value of `elapsed` at which ticks end and a wait times out. */
  private readonly limit: UInt;
  private readonly starting: Bool;
  private readonly advancing: Bool;

  constructor(
    private readonly name: string,
    private readonly script: Script,
    private readonly active: Bool,
    private readonly around: Surroundings,
  ) {
    const { steps } = script;
    const step = reg(UInt(indexWidth(steps.length)), 0).named(`${name}_step`);
    this.table = new Table(name, steps.length);
    this.limit = this.counts("limit", ({ ending }) => ("cycles" in ending ? ending.cycles - 1 : 0));
    this.elapsed = reg(UInt(this.limit.width), 0).named(`${name}_elapsed`);
    const begun = reg(Bool, 0).named(`${name}_begun`);
    this.starting = active.and(begun.not()).named(`${name}_starting`);
    this.advancing = wire(Bool).named(`${name}_advancing`);

    around.stimulus.add(steps, this.table, this.starting);
    this.advancing.set(active.and(this.stepIsOver()));
    this.checkExpectations();
    when(this.advancing, () => {
      if (steps.length > 1) when(step.ne(steps.length - 1), () => step.set(step.add(1)));
      this.elapsed.set(0);
      begun.set(0);
    }).elseWhen(active, () => {
      this.elapsed.set(this.elapsed.add(1));
      begun.set(1);
    });
    this.finishing = this.advancing.and(this.counts("final", ({ final }) => Number(final)).bit(0));
    this.table.read(step);
  }

  private counts(name: string, cell: (step: Step) => number): UInt {
    return this.table.counts(name, new Map(this.script.steps.map(cell).entries()));
  }

  private stepIsOver(): Bool {
    const over = wire(Bool).named(`${this.name}_over`);
    over.set(this.elapsed.eq(this.limit));
    if (this.script.children.length > 0) this.joinChildren(over);
    if (this.script.steps.some(({ ending }) => ending.kind === "wait")) this.wait(over);
    return over;
  }

  private joinChildren(over: Bool): void {
    const count = this.counts("threads", ({ ending }) =>
      "threads" in ending ? ending.threads : 0,
    );
    const ended = this.script.children.map((script, index) => {
      const name = `${this.name}_${index}`;
      const resting = reg(Bool, 0).named(`${name}_resting`);
      const running = all(this.active, count.gt(index), resting.not()).named(`${name}_running`);
      const { finishing } = new Sequencer(name, script, running, this.around);
      resting.set(resting.or(finishing).and(this.advancing.not()));
      return running.implies(finishing);
    });
    when(count.ne(0), () => over.set(all(...ended)));
  }

  private wait(over: Bool): void {
    const { verdict, shapes } = this.around;
    const conditions = new Choices<Bool>();
    const places = new Choices<string>();
    const purposes = new Choices<string>();
    const watches = new Choices<StreamWatch>();
    const numbers = new Map<number, number>();
    this.script.steps.forEach(({ ending }, row) => {
      if (ending.kind !== "wait") return;
      conditions.add(row, ending.holds, shapes.of(pack(ending.holds)));
      places.add(row, ending.place);
      if (ending.item === undefined) return;
      const { number, purpose, watch } = ending.item;
      numbers.set(row, number);
      purposes.add(row, purpose);
      if (watch !== undefined) watches.add(row, watch);
    });
    const awaited = this.table.counts("awaits", conditions.cells);
    const place = chosenText(places, this.table.counts("wait_place", places.cells));
    const holds = choose(awaited, [Bool.of(0), ...conditions.items]).named(`${this.name}_holds`);
    const item = this.table.counts("item", numbers);
    const purpose = chosenText(purposes, this.table.counts("item_purpose", purposes.cells));
    const watched = this.table.counts("watched", watches.cells);
    watches.items.forEach(({ waits }, i) => waits.push(this.active.and(watched.eq(i + 1))));

    when(this.active.and(awaited.ne(0)), () => {
      over.set(isKnown(holds).and(holds));
      when(isKnown(holds).not(), () => {
        verdict.fail(text`${place}: the awaited condition is unknown`);
      }).elseWhen(holds.not().and(this.elapsed.eq(this.limit)), () => {
        const late = text`${place}: timed out after ${this.limit.addWide(1)} cycles`;
        const forItem = numbers.size > 0 ? item.ne(0) : Bool.of(0);
        when(forItem, () =>
          verdict.fail(text`${late}, waiting for item ${item} ${purpose}`),
        ).otherwise(() => verdict.fail(late));
      });
    });
  }

  private checkExpectations(): void {
    const comparisons = new Map<string, Map<number, Expectation>>();
    this.script.steps.forEach(({ expectations }, row) => {
      for (const [key, expectation] of expectations) {
        const rows = comparisons.get(key) ?? new Map<number, Expectation>();
        comparisons.set(key, rows.set(row, expectation));
      }
    });
    [...comparisons.values()].forEach((rows, index) => this.compare(`check_${index}`, rows));
  }

  /** Builds one comparator for expectations that differ only in their constants and lines. */
  private compare(name: string, rows: ReadonlyMap<number, Expectation>): void {
    const { verdict } = this.around;
    const subjects = new Choices<string>();
    const constants = new Map<number, bigint>();
    for (const [row, { subject, expected }] of rows) {
      subjects.add(row, subject);
      if (expected.kind === "constant") constants.set(row, expected.value);
    }
    const [{ actual, expected: model, last }] = rows.values();
    const type = typeOf(actual);
    const subject = this.table.counts(name, subjects.cells);
    const expected =
      constants.size > 0
        ? this.table.column(`${name}_value`, type.width, constants)
        : unsigned(model);

    when((last ? this.advancing : this.starting).and(subject.ne(0)), () => {
      verdict.countCheck();
      const equal = expected.eq(unsigned(pack(actual)));
      when(all(isKnown(actual), isKnown(expected), equal).not(), () => {
        const what = chosenText(subjects, subject);
        verdict.fail(text`${what} is ${shown(actual)}, expected ${shown(type.fromBits(expected))}`);
      });
    });
  }
}
