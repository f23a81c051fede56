import { unsigned } from "../../hdl/lang/bits.js";
import { type Bool, choose, indexWidth, reg, UInt, when, wire } from "../../hdl/lang/index.js";
import type { Expression, Signal } from "../../hdl/lang/netlist.js";
import type { Step } from "./script.js";
import { sortedBy, type Table } from "./table.js";
import { nameOf, type Shapes } from "./values.js";

const CONSTANT = 1;

/** One thread's settings of one signal. */
interface Setter {
  readonly enable: Bool;
  /** 0 for no setting, then CONSTANT, then the values that the signal follows. */
  readonly source: UInt;
  readonly constant: UInt;
}

interface Driven {
  readonly sources: Expression[];
  readonly setters: Setter[];
}

/** Drives the signals that scripts set. Each holds a constant or follows a value until set again. */
export class Stimulus {
  private readonly driven = new Map<Signal, Driven>();

  constructor(private readonly shapes: Shapes) {}

  /** Adds a thread's settings. Those added later win, so a parent comes before its children. */
  add(steps: readonly Step[], table: Table, starting: Bool): void {
    const settings = new Map<Signal, Map<number, Expression>>();
    steps.forEach(({ sets }, row) => {
      for (const [signal, value] of sets) {
        const rows = settings.get(signal) ?? new Map<number, Expression>();
        settings.set(signal, rows.set(row, value));
      }
    });
    for (const [signal, rows] of sortedBy(settings, ([each]) => this.shapes.of(each))) {
      const driven = this.driven.get(signal) ?? { sources: [], setters: [] };
      this.driven.set(signal, driven);
      const followed = [...rows.values()].filter(({ kind }) => kind !== "constant");
      const numbers = new Map<Expression, number>();
      for (const value of sortedBy(new Set(followed), (each) => this.shapes.of(each))) {
        numbers.set(value, this.sourceNumber(driven, value));
      }
      const sources = new Map<number, number>();
      const constants = new Map<number, bigint>();
      for (const [row, value] of rows) {
        if (value.kind === "constant") constants.set(row, value.value);
        sources.set(row, numbers.get(value) ?? CONSTANT);
      }
      const name = nameOf(unsigned(signal)) ?? "signal";
      const source = table.counts(`sets_${name}`, CONSTANT + driven.sources.length, sources);
      const constant = table.column(name, signal.width, constants);
      driven.setters.push({ enable: starting.and(source.ne(0)), source, constant });
    }
  }

  drive(): void {
    for (const [signal, { sources, setters }] of this.driven) {
      const name = nameOf(unsigned(signal)) ?? "signal";
      const constant = latched(`${name}_constant`, signal.width, setters, (each) => each.constant);
      const options = [constant, constant, ...sources.map(unsigned)];
      const source = latched(
        `${name}_source`,
        indexWidth(options.length),
        setters,
        (each) => each.source,
      );
      signal.scripted = true;
      unsigned(signal).set(sources.length === 0 ? constant : choose(source, options));
    }
  }

  private sourceNumber({ sources }: Driven, value: Expression): number {
    const known = sources.findIndex((each) => this.shapes.of(each) === this.shapes.of(value));
    return CONSTANT + (known < 0 ? sources.push(value) : known + 1);
  }
}

/** The value last set, in this cycle or an earlier one. */
function latched(
  name: string,
  width: number,
  setters: readonly Setter[],
  valueOf: (setter: Setter) => UInt,
): UInt {
  const held = reg(UInt(width), 0).named(`${name}_held`);
  const current = wire(UInt(width)).named(name);
  current.set(held);
  for (const setter of setters)
    when(setter.enable, () => current.set(valueOf(setter).extend(width)));
  held.set(current);
  return current;
}
