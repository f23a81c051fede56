/** Operators that take several values. */

import { Bool, condition, unsigned } from "./bits.js";
import type { UInt } from "./bits.js";
import { fail } from "./builder.js";
import * as build from "./expression.js";
import { expectValue, pack, typeOf, Value } from "./value.js";
import type { Like } from "./value.js";

/** `whenTrue` or `whenFalse`. One may be a literal. */
export function mux<V extends Value>(select: Bool, whenTrue: V, whenFalse: NoInfer<Like<V>>): V;
export function mux<V extends Value>(select: Bool, whenTrue: NoInfer<Like<V>>, whenFalse: V): V;
export function mux(select: Bool, whenTrue: unknown, whenFalse: unknown): Value {
  const typed = whenTrue instanceof Value ? whenTrue : whenFalse;
  if (!(typed instanceof Value)) {
    fail({
      code: "not-hardware",
      message: "neither choice of this mux is a hardware value, so it has no type",
      fix: "give one of them a type, as in mux(p, UInt(8).of(1), 2)",
    });
  }
  const type = typeOf(typed);
  const selector = condition(select, "mux");
  const [a, b] = [type.coerce(whenTrue), type.coerce(whenFalse)];
  return type.wrap(a.map((leaf, i) => build.mux(selector, leaf, b[i])));
}

/** The value of the first option whose condition holds, or else `otherwise`. */
export function select<V extends Value>(
  options: readonly (readonly [Bool, NoInfer<Like<V>>])[],
  otherwise: V,
): V {
  return options.reduceRight<V>((rest, [holds, value]) => mux<V>(holds, value, rest), otherwise);
}

/** Joins values, most significant first. */
export function cat(...parts: readonly Value[]): UInt {
  return unsigned(build.concat(parts.map((part) => pack(expectValue(part, "cat")))));
}

/** Joins bits, least significant first: the inverse of `toBools`. */
export function fromBools(bits: readonly Bool[]): UInt {
  return unsigned(build.concat(bits.map((bit) => condition(bit, "fromBools")).reverse()));
}

/** True if every condition is, or if there is none. */
export function all(...conditions: readonly Bool[]): Bool {
  return conditions.reduce((sofar, next) => sofar.and(next), Bool.of(1));
}

/** True if some condition is. */
export function any(...conditions: readonly Bool[]): Bool {
  return conditions.reduce((sofar, next) => sofar.or(next), Bool.of(0));
}
