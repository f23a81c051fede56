/** Protocol tables, and the logic that a table becomes. */

import { noteRow, notesCoverage, notingCoverage } from "../lang/coverage.js";
import {
  all,
  assert,
  Bool,
  indexWidth,
  plusarg,
  print,
  reg,
  Struct,
  switchOn,
  text,
  typeOf,
  UInt,
  when,
  wire,
} from "../lang/index.js";
import type { Enum, Type } from "../lang/index.js";
import { currentSite, type Site } from "../lang/sites.js";
import { recordOf } from "./index.js";

export interface Row<S, I, C extends string, A> {
  readonly states: readonly S[];
  readonly inputs: readonly I[];
  /** The row applies only if each condition named has this value. */
  readonly when?: Readonly<Partial<Record<C, boolean>>>;
  readonly actions: readonly A[];
  /** By default the state stays. */
  readonly next?: S;
}

/** No two rows apply at once. An event to which none applies is a protocol error. */
export interface Table<S extends string, I extends string, C extends string, A extends string> {
  readonly name: string;
  readonly states: readonly S[];
  readonly inputs: readonly I[];
  /** The meaning of each condition and each action. */
  readonly conditions: Readonly<Record<C, string>>;
  readonly actions: Readonly<Record<A, string>>;
  readonly rows: readonly NoInfer<Row<S, I, C, A>>[];
  /** Where it is declared. */
  readonly site?: Site;
}

/** Refuses rows that overlap. */
export function table<
  const S extends string,
  const I extends string,
  C extends string,
  A extends string,
>(definition: Table<S, I, C, A>): Table<S, I, C, A> {
  const overlap = findOverlap(definition.rows);
  if (overlap !== undefined) throw new Error(`in the ${definition.name} table, ${overlap}`);
  return { ...definition, site: currentSite() };
}

function findOverlap(rows: readonly Row<string, string, string, string>[]): string | undefined {
  for (const [later, b] of rows.entries()) {
    for (const [earlier, a] of rows.slice(0, later).entries()) {
      const state = a.states.find((each) => b.states.includes(each));
      const input = a.inputs.find((each) => b.inputs.includes(each));
      const opposed = Object.entries(a.when ?? {}).some(
        ([key, holds]) => b.when?.[key] === (holds !== true),
      );
      if (state === undefined || input === undefined || opposed) continue;
      return `rows ${earlier + 1} and ${later + 1} both apply to ${input} in ${state}`;
    }
  }
  return undefined;
}

export interface Event<S extends string, I extends string, C extends string, A extends string> {
  /** Where several parts share a table: the inputs that come to this one, and what it can do. */
  readonly only?: { readonly inputs: readonly I[]; readonly actions: readonly A[] };
  readonly state: Enum<S>;
  readonly input: Enum<I>;
  readonly conditions: Readonly<Record<C, Bool>>;
  /** Whether the event is acted on in this cycle. */
  readonly happens: Bool;
  /** States and inputs that this machine cannot have, and so needs no logic for. */
  readonly impossible?: readonly (S | I)[];
}

export interface Decision<S extends string, A extends string> {
  readonly next: Enum<S>;
  readonly does: Readonly<Record<A, Bool>>;
}

/** Only the print reads the register, so synthesis drops it. */
function reportFirstUse(name: string, row: UInt, rows: number): void {
  const Rows = UInt(rows + 1);
  const used = reg(Rows, 0).named(`${name}RowsUsed`);
  used.set(used.or(Rows.of(1).shl(row)));
  when(used.bit(row).not(), () => print(text`@row ${name} ${row}`));
}

/** Looks an event up. With `+coverage=1`, a row's first use prints `@row TABLE NUMBER`. */
export function decide<S extends string, I extends string, C extends string, A extends string>(
  { name, states, inputs, actions, rows, site }: Table<S, I, C, A>,
  { state, input, conditions, happens, only, impossible = [] }: NoInfer<Event<S, I, C, A>>,
): Decision<S, A> {
  const names = Object.keys(actions) as A[];
  const Actions = Struct<Record<string, Type<Bool>>>(recordOf(names, () => Bool));
  const Outcome = Struct({
    row: UInt(indexWidth(rows.length + 1)),
    next: typeOf(state),
    does: Actions,
  });
  const outcome = wire(Outcome).named(name);
  outcome.set(Outcome.zero);

  const possible = (row: Row<S, I, C, A>, from: S, on: I): boolean =>
    row.states.includes(from) &&
    row.inputs.includes(on) &&
    !impossible.includes(from) &&
    !impossible.includes(on);
  const usable = new Set<number>();
  const apply = (row: Row<S, I, C, A>, i: number, from: S, on: I): void => {
    const lacking = row.actions.find((action) => only?.actions.includes(action) === false);
    if (lacking !== undefined)
      throw new Error(`in the ${name} table, row ${i + 1} cannot ${lacking} on ${on}`);
    const tests = Object.entries(row.when ?? {}).map(([key, value]) =>
      conditions[key as C].eq(Bool.of(value === true)),
    );
    usable.add(i);
    when(all(...tests), () => {
      outcome.row.set(i + 1);
      outcome.next.set(row.next ?? from);
      for (const action of row.actions) outcome.does[action].set(1);
    });
  };
  // A row is covered when its event happens, and not whenever these arms select it.
  notingCoverage(false, () => {
    const byState = switchOn(state);
    for (const from of states) {
      byState.is(from, () => {
        const byInput = switchOn(input);
        for (const on of only?.inputs ?? inputs) {
          byInput.is(on, () => {
            for (const [i, row] of rows.entries())
              if (possible(row, from, on)) apply(row, i, from, on);
          });
        }
      });
    }
  });
  for (const i of notesCoverage() ? usable : []) {
    const label = `${name} row ${i + 1}: ${rows[i].inputs.join(", ")} in ${rows[i].states.join(", ")}`;
    notingCoverage(false, () =>
      when(happens.and(outcome.row.eq(i + 1)), () => noteRow(label, site)),
    );
  }

  notingCoverage(false, () =>
    when(happens, () => {
      assert(outcome.row.ne(0), text`the ${name} table has no row for ${input} in ${state}`);
      when(plusarg("coverage", 1).bit(0), () => reportFirstUse(name, outcome.row, rows.length));
    }),
  );
  return { next: outcome.next, does: recordOf(names, (action) => outcome.does[action]) };
}
