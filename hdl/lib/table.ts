/** Protocol tables, and the logic that a table becomes. */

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
  return definition;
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
  { name, states, inputs, actions, rows }: Table<S, I, C, A>,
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

  const byState = switchOn(state);
  for (const from of states) {
    byState.is(from, () => {
      const byInput = switchOn(input);
      for (const on of only?.inputs ?? inputs) {
        byInput.is(on, () => {
          rows.forEach((row, i) => {
            if (!row.states.includes(from) || !row.inputs.includes(on)) return;
            if (impossible.includes(from) || impossible.includes(on)) return;
            const lacking = row.actions.find((action) => only?.actions.includes(action) === false);
            if (lacking !== undefined) {
              throw new Error(`in the ${name} table, row ${i + 1} cannot ${lacking} on ${on}`);
            }
            const tests = Object.entries(row.when ?? {}).map(([key, value]) =>
              conditions[key as C].eq(Bool.of(value === true)),
            );
            when(all(...tests), () => {
              outcome.row.set(i + 1);
              outcome.next.set(row.next ?? from);
              for (const action of row.actions) outcome.does[action].set(1);
            });
          });
        });
      }
    });
  }

  when(happens, () => {
    assert(outcome.row.ne(0), text`the ${name} table has no row for ${input} in ${state}`);
    when(plusarg("coverage", 1).bit(0), () => reportFirstUse(name, outcome.row, rows.length));
  });
  return { next: outcome.next, does: recordOf(names, (action) => outcome.does[action]) };
}
