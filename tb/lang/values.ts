/** Takes apart the values that a script sets and expects. */

import { digest } from "../../gen/system/cache.js";
import { Bool, type Like, typeOf, type Value, type Vec } from "../../hdl/lang/index.js";
import { flatMapped } from "../../hdl/lang/lists.js";
import type { Expression, Operation, Signal } from "../../hdl/lang/netlist.js";
import { RecordType } from "../../hdl/lang/struct.js";
import { expectValue, type Literal, pack } from "../../hdl/lang/value.js";
import { misuse } from "./places.js";

type GivenParts<V> = V extends Bool
  ? boolean
  : V extends Vec<infer Item>
    ? readonly (Given<Item> | undefined)[]
    : V extends Value
      ? [Literal<V>] extends [never] | [object]
        ? { readonly [K in keyof V]?: V[K] extends Value ? Given<V[K]> : never }
        : never
      : never;

/** What a script gives for a value. Fields and items that it leaves out are left alone. */
export type Given<V extends Value> = Like<V> | GivenParts<V>;

/** A Bool, number or enum, and the bits given for it. */
export interface Scalar {
  readonly value: Value;
  readonly given: Expression;
}

export function partsOf(value: Value): Map<string, Value> | undefined {
  if (typeOf(value) instanceof RecordType) return new Map(Object.entries<Value>(value as never));
  if (Symbol.iterator in value) return new Map(Object.entries((value as Vec<Value>).items));
  return undefined;
}

export function scalars(value: Value, given: unknown, user: string): Scalar[] {
  const type = typeOf(expectValue(value, user));
  const parts = partsOf(value);
  if (parts === undefined) {
    const literal = typeof given === "boolean" && type === Bool ? Number(given) : given;
    const [bits] = type.coerce(literal);
    return type.width === 0 ? [] : [{ value, given: bits }];
  }
  const plain =
    Array.isArray(given) ||
    (typeof given === "object" &&
      given !== null &&
      Object.getPrototypeOf(given) === Object.prototype);
  const entries = plain ? Object.entries<unknown>(given as never) : (partsOf(type.of(given)) ?? []);
  return flatMapped([...entries], ([key, item]) => {
    const part =
      parts.get(key) ?? misuse(`there is no '${key}' in ${type.toString()}`, "check the spelling");
    return item === undefined ? [] : scalars(part, item, user);
  });
}

/** The name of a port or signal, if the value is one. */
export function nameOf(value: Value): string | undefined {
  const bits = pack(value);
  if (bits.kind !== "signal") return bits.kind === "constant" ? undefined : bits.name;
  for (const { connections } of bits.owner.instances) {
    for (const [port, signal] of connections) if (signal === bits) return port.name;
  }
  return bits.name;
}

/**
 * Names expressions by their structure, so that one written in a loop is built once. A name does
 * not depend on what was named before it.
 */
export class Shapes {
  private readonly known = new Map<Expression, string>();
  private readonly digests = new Map<string, string>();

  of(expression: Expression): string {
    if (expression.kind === "constant") return `${expression.width}'${expression.value}`;
    let shape = this.known.get(expression);
    if (shape === undefined) this.known.set(expression, (shape = this.describe(expression)));
    return shape;
  }

  private describe(expression: Signal | Operation): string {
    if (expression.kind === "signal") {
      const { owner, role, name } = expression;
      return role === "implicit" ? (name ?? "") : `#${owner.signals.indexOf(expression)}`;
    }
    const { kind, width, low, operands } = expression;
    const text = [kind, width, low, ...operands.map((each) => this.of(each))].join();
    let shape = this.digests.get(text);
    if (shape === undefined) this.digests.set(text, (shape = digest([text])));
    return shape;
  }
}
