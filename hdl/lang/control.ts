/** Conditional statements: when, switch and state machines. */

import { condition } from "./bits.js";
import type { Bool, Data } from "./bits.js";
import { builderFor, checkOwned, fail, report } from "./builder.js";
import type { Builder } from "./builder.js";
import { wire } from "./declarations.js";
import { noteArm } from "./coverage.js";
import { EnumType } from "./enum.js";
import type { Enum } from "./enum.js";
import { concat, constant, ones } from "./expression.js";
import { matchCount } from "./guards.js";
import { OTHERWISE } from "./netlist.js";
import type { Conditional, Pattern } from "./netlist.js";
import { currentSite } from "./sites.js";
import { expectArguments, expectFunction, expectValue, pack, typeOf, Value } from "./value.js";
import type { Like, Literal, Type } from "./value.js";

export type Body = () => void;

/** A count that rises with each thing that is added to the module. */
function additions({ statements, definition }: Builder): number {
  const { signals, instances, effects, tristates } = definition;
  return statements + signals.length + instances.length + effects.length + tristates.length;
}

function runBranch(builder: Builder, body: () => unknown): void {
  const before = additions(builder);
  if (!(body() instanceof Value) || additions(builder) > before) return;
  report({
    code: "dropped-value",
    message: "this branch only computes a value, and so does nothing",
    fix: "to assign, write target.set(value); eq compares",
  });
}

/** Returns a function that runs a body inside one branch of `conditional`. */
function branches(conditional: Conditional): (branch: number, body: Body) => void {
  const builder = builderFor(conditional.kind);
  const parent = builder.guard;
  let closed = false;
  return (branch, body) => {
    expectFunction(body, "a branch");
    if (closed) {
      report({
        code: "stray-branch",
        message: "this branch follows otherwise",
        fix: "make otherwise the last branch of its chain",
      });
    }
    const outer = builder.guard;
    builder.guard = { parent, conditional, branch };
    noteArm(builder);
    runBranch(builder, body);
    builder.guard = outer;
    closed = branch === OTHERWISE;
  };
}

/** Runs `body` as if it stood outside every `when` and `switchOn`. */
export function unconditionally<T>(body: () => T): T {
  const builder = builderFor("unconditionally");
  const outer = builder.guard;
  builder.guard = undefined;
  const result = expectFunction(body, "unconditionally")();
  builder.guard = outer;
  return result;
}

export interface When {
  elseWhen(holds: Bool, body: Body): When;
  otherwise(body: Body): void;
}

/** The statements in `body` take effect only in cycles in which `holds` is true. */
export function when(holds: Bool, body: Body): When {
  expectArguments(arguments.length, 2, "when", "write when(…, …).otherwise(() => …)");
  const conditional: Conditional = { kind: "when", conditions: [], site: currentSite(2) };
  const enter = branches(conditional);
  const chain: When = {
    elseWhen(next, nextBody) {
      const expression = condition(next, "when");
      checkOwned(expression);
      enter(conditional.conditions.push(expression) - 1, nextBody);
      return chain;
    },
    otherwise: (last) => enter(OTHERWISE, last),
  };
  return chain.elseWhen(holds, body);
}

/** Bits to match, in which `?` matches either value. */
export class BitPattern {
  /** @internal */
  constructor(readonly digits: string) {}
}

/** A case label such as `pattern("10??_0001")`. Underscores and spaces are ignored. */
export function pattern(digits: string): BitPattern {
  return new BitPattern(typeof digits === "string" ? digits.replace(/[_ ]/g, "") : "invalid");
}

export type Label<V extends Value> = Literal<V> | BitPattern;
/** One label, or a list of which any may match. */
export type Labels<V extends Value> = Label<V> | readonly Label<V>[];

function toPattern(type: Type, label: unknown): Pattern {
  const { width } = type;
  if (label instanceof BitPattern) {
    const { digits } = label;
    if (digits.length === width && /^[01?]*$/.test(digits)) {
      const value = constant(BigInt(`0b0${digits.replaceAll("?", "0")}`), width);
      return { value, mask: BigInt(`0b0${digits.replaceAll("0", "1").replaceAll("?", "0")}`) };
    }
  } else {
    const value = concat(type.coerce(label));
    if (value.kind === "constant") return { value, mask: ones(width) };
  }
  return fail({
    code: "bad-label",
    message: `a case label must be a constant, or a pattern of ${width} digits 0, 1 or ?`,
    fix: "correct the label, or use when to compare two signals",
  });
}

export interface Switch<V extends Value> {
  is(labels: Labels<V>, body: Body): Switch<V>;
  otherwise(body: Body): void;
}

/** Runs the one branch whose label matches. Labels must not overlap. */
export function switchOn<V extends Data>(subject: V): Switch<V> {
  const type = typeOf(expectValue(subject, "switchOn"));
  const conditional: Conditional = {
    kind: "switch",
    subject: pack(subject),
    cases: [],
    complete: false,
    site: currentSite(2),
  };
  checkOwned(conditional.subject);
  const enter = branches(conditional);
  const codes = type instanceof EnumType ? type.codes : undefined;
  const legalMatches = (next: Pattern): bigint => {
    if (codes === undefined) return matchCount(next);
    return next.value.label
      ? 1n
      : BigInt(codes.filter((code) => (code & next.mask) === next.value.value).length);
  };
  let uncovered = codes === undefined ? 1n << BigInt(type.width) : BigInt(codes.length);
  const seen: Pattern[] = [];
  const chain: Switch<V> = {
    is(labels, body) {
      const list: readonly unknown[] = Array.isArray(labels) ? labels : [labels];
      const patterns = list.map((label) => toPattern(type, label));
      for (const next of patterns) {
        const common = (old: Pattern): bigint => old.mask & next.mask;
        if (seen.some((old) => ((old.value.value ^ next.value.value) & common(old)) === 0n)) {
          report({
            code: "overlapping-cases",
            message: `${next.value.label?.member ?? next.value.value} matches an earlier case too`,
            fix: "make the labels distinct, or use when for a priority",
          });
        }
        seen.push(next);
        uncovered -= legalMatches(next);
      }
      conditional.complete = uncovered === 0n;
      enter(conditional.cases.push(patterns) - 1, body);
      return chain;
    },
    otherwise(body) {
      // Codes that were given tend to come from outside, where others are possible.
      if (type instanceof EnumType && !type.isCounted) conditional.complete = false;
      enter(OTHERWISE, body);
    },
  };
  return chain;
}

/** A switch with one body for every member of an enum. A body moves on with `state.set`. */
export function stateMachine<M extends string>(
  state: Enum<M>,
  states: NoInfer<Readonly<Record<M, Body>>>,
): void {
  const type = typeOf(state);
  const missing = type instanceof EnumType ? type.members.filter((name) => !(name in states)) : [];
  if (missing.length > 0) {
    report({
      code: "missing-state",
      message: `the state machine does not handle ${missing.join(", ")}`,
      fix: "give every state a body",
    });
  }
  const machine = switchOn(state);
  for (const [name, body] of Object.entries<Body>(states)) machine.is(name as M, body);
}

/** A decoder: the result of the row that matches `key`. It becomes a `case` statement. */
export function lookup<K extends Data, V extends Value>(
  key: K,
  type: Type<V>,
  rows: readonly (readonly [NoInfer<Labels<K>>, NoInfer<Like<V>>])[],
  otherwise?: NoInfer<Like<V>>,
): V {
  const result = wire(type);
  const table = switchOn(key);
  for (const [labels, value] of rows) table.is(labels, () => result.set(value));
  if (otherwise !== undefined) table.otherwise(() => result.set(otherwise));
  return result;
}
