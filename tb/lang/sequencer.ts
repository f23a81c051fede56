/** Turns a script into hardware: a step counter that walks a table. */

import { unsigned } from "../../hdl/lang/bits.js";
import { EnumType } from "../../hdl/lang/enum.js";
import {
  all,
  Bool,
  choose,
  countWidth,
  hex,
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
import type { Images } from "./images.js";
import type { Expectation, Script, Step } from "./script.js";
import type { Stimulus } from "./stimulus.js";
import type { StreamWatch } from "./stream-watch.js";
import { Choices, sortedBy, Table } from "./table.js";
import type { Texts } from "./texts.js";
import type { Shapes } from "./values.js";
import type { Verdict } from "./verdict.js";

export interface Surroundings {
  readonly verdict: Verdict;
  readonly stimulus: Stimulus;
  readonly shapes: Shapes;
  readonly images: Images;
  readonly texts: Texts;
}

const LIMIT_BITS = 31;
const WIDEST_SHOWN = 4096;

function shown(value: Value): Printable {
  const type = typeOf(value);
  if (type.width > WIDEST_SHOWN) return `a value of ${type.width} bits`;
  // A given code may be no member's, and then has no name.
  const isPlain = type instanceof EnumType ? type.isCounted : type.width < 4;
  return isPlain ? value : text`${value} (0x${hex(value)})`;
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
    this.table = new Table(name, steps.length, around.images);
    const step = reg(UInt(this.table.indexWidth), 0).named(`${name}_step`);
    this.limit = this.column("limit", LIMIT_BITS, ({ ending }) =>
      "cycles" in ending ? ending.cycles - 1 : 0,
    );
    this.elapsed = reg(UInt(this.limit.width), 0).named(`${name}_elapsed`);
    const begun = reg(Bool, 0).named(`${name}_begun`);
    this.starting = active.and(begun.not()).named(`${name}_starting`);
    this.advancing = wire(Bool).named(`${name}_advancing`);

    around.stimulus.add(steps, this.table, this.starting);
    this.advancing.set(active.and(this.stepIsOver()));
    this.checkExpectations();
    when(this.advancing, () => {
      step.set(step.add(1));
      this.elapsed.set(0);
      begun.set(0);
    }).elseWhen(active, () => {
      this.elapsed.set(this.elapsed.add(1));
      begun.set(1);
    });
    this.finishing = this.advancing.and(this.column("final", 1, ({ final }) => Number(final)).msb);
    this.table.read(step);
  }

  private column(name: string, width: number, cell: (step: Step) => number): UInt {
    return this.table.column(name, width, new Map(this.script.steps.map(cell).entries()));
  }

  private stepIsOver(): Bool {
    const over = wire(Bool).named(`${this.name}_over`);
    over.set(this.elapsed.eq(this.limit));
    if (this.script.children.length > 0) this.joinChildren(over);
    if (this.script.steps.some(({ ending }) => ending.kind === "wait")) this.wait(over);
    return over;
  }

  private joinChildren(over: Bool): void {
    const count = this.column("threads", countWidth(this.script.children.length), ({ ending }) =>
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
    const { table } = this;
    const { verdict, shapes, texts } = this.around;
    const awaits = new Map<number, Bool>();
    const watching = new Map<number, StreamWatch>();
    const [places, purposes, numbers] = [0, 1, 2].map(() => new Map<number, number>());
    this.script.steps.forEach(({ ending }, row) => {
      if (ending.kind !== "wait") return;
      awaits.set(row, ending.holds);
      places.set(row, texts.numberOf(ending.place));
      if (ending.item === undefined) return;
      const { number, purpose, watch } = ending.item;
      numbers.set(row, number);
      purposes.set(row, texts.numberOf(purpose));
      if (watch !== undefined) watching.set(row, watch);
    });
    const conditions = new Choices(awaits, ({ bits }) => shapes.of(bits));
    const awaited = table.counts("awaits", conditions.items.length, conditions.cells);
    const holds = choose(awaited, [Bool.of(0), ...conditions.items]).named(`${this.name}_holds`);
    const watches = new Choices(watching, ({ stream }) => shapes.of(stream.valid.bits));
    const watched = table.counts("watched", watches.items.length, watches.cells);
    watches.items.forEach(({ waits }, i) => waits.push(this.active.and(watched.eq(i + 1))));

    const expired = this.elapsed.eq(this.limit);
    const failing = isKnown(holds).not().or(expired);
    const place = texts.read(table.column("wait_place", texts.width, places), failing);
    when(this.active.and(awaited.ne(0)), () => {
      over.set(isKnown(holds).and(holds));
      when(isKnown(holds).not(), () => {
        verdict.fail(text`${place}: the awaited condition is unknown`);
      }).elseWhen(holds.not().and(expired), () => {
        const late = text`${place}: timed out after ${this.limit.addWide(1)} cycles`;
        if (numbers.size === 0) {
          verdict.fail(late);
          return;
        }
        const item = table.column("item", table.indexWidth, numbers);
        const purpose = texts.read(table.column("item_purpose", texts.width, purposes), failing);
        when(item.ne(0), () =>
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
    sortedBy(comparisons, ([key]) => key).forEach(([, rows], i) =>
      this.compare(`check_${i}`, rows),
    );
  }

  /** Builds one comparator for expectations that differ only in their constants and lines. */
  private compare(name: string, rows: ReadonlyMap<number, Expectation>): void {
    const { verdict, texts } = this.around;
    const subjects = new Map<number, number>();
    const constants = new Map<number, bigint>();
    for (const [row, { subject, expected }] of rows) {
      subjects.set(row, texts.numberOf(subject));
      if (expected.kind === "constant") constants.set(row, expected.value);
    }
    const [{ actual, expected: model, last }] = rows.values();
    const type = typeOf(actual);
    const subject = this.table.column(name, texts.width, subjects);
    const expected =
      constants.size > 0
        ? this.table.column(`${name}_value`, type.width, constants)
        : unsigned(model);

    const due = (last ? this.advancing : this.starting).and(subject.ne(0));
    when(due, () => {
      verdict.countCheck();
      const equal = expected.eq(unsigned(pack(actual)));
      when(all(isKnown(actual), isKnown(expected), equal).not(), () => {
        const what = texts.read(subject, due);
        verdict.fail(text`${what} is ${shown(actual)}, expected ${shown(type.fromBits(expected))}`);
      });
    });
  }
}
