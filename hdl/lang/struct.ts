/** Values with named fields: structs, and bundles whose fields may run both ways. */

import { assign, isAssignable } from "./assignment.js";
import { Data } from "./bits.js";
import { fail, report, traceOrigin } from "./builder.js";
import { flatMapped } from "./lists.js";
import type { Expression } from "./netlist.js";
import { joinName, snakeCase } from "./names.js";
import {
  describeJavaScript,
  expectType,
  expectValue,
  LEAVES,
  Type,
  TYPE,
  typeOf,
  Value,
} from "./value.js";
import type { Like, ValueOf } from "./value.js";

/** A bundle field that runs against the bundle's direction. */
export class FlippedType<T extends Type> {
  constructor(readonly flipped: T) {}
}

export function Flipped<T extends Type>(type: T): FlippedType<T> {
  return new FlippedType(expectType(type, "Flipped"));
}

export type StructFields = Readonly<Record<string, Type>>;
export type BundleFields = Readonly<Record<string, Type | FlippedType<Type>>>;

type Member<T> = T extends FlippedType<infer Inner> ? ValueOf<Inner> : ValueOf<T>;
type Members<F> = { readonly [K in keyof F]: Member<F[K]> };
type Parts<F extends StructFields> = { readonly [K in keyof F]: Like<ValueOf<F[K]>> };

export class StructValue<P> extends Data<P> {
  /** A copy with some fields replaced. */
  with(changes: Partial<P>): this {
    return typeOf(this).of({
      ...Object.fromEntries(Object.entries(this)),
      ...changes,
    } as Like<this>);
  }
}

export class BundleValue extends Value<never> {}

export type Struct<F extends StructFields> = StructValue<Parts<F>> & Members<F>;
export type Bundle<F extends BundleFields> = BundleValue & Members<F>;

type ValueClass = (new (type: Type, leaves: readonly Expression[]) => Value) & { prototype: Value };

interface Field {
  readonly key: string;
  readonly type: Type;
  readonly flipped: boolean;
}

/** @internal */
export class RecordType<V extends Value> extends Type<V> {
  private readonly fields: readonly Field[];

  constructor(
    declared: BundleFields,
    private readonly Class: ValueClass,
  ) {
    const given: unknown = declared;
    if (typeof given !== "object" || given === null) {
      fail({
        code: "not-a-type",
        message: `a struct or bundle needs an object of types, but got ${describeJavaScript(given)}`,
        fix: "write it as Struct({ name: UInt(8) })",
      });
    }
    const fields = Object.entries(declared).map(([key, type]): Field => {
      if (key in Class.prototype) {
        fail({
          code: "reserved-name",
          message: `a field cannot be called '${key}', which is a method of every such value`,
          fix: "rename the field",
        });
      }
      return type instanceof FlippedType
        ? { key, type: type.flipped, flipped: true }
        : { key, type: expectType(type, `the field '${key}'`), flipped: false };
    });
    const leaves = flatMapped(fields, ({ key, type, flipped }) =>
      type.leaves.map((leaf) => ({
        path: joinName(snakeCase(key), leaf.path),
        width: leaf.width,
        flipped: leaf.flipped !== flipped,
      })),
    );
    const described = fields.map(
      ({ key, type, flipped }) => `${key}: ${flipped ? "flipped " : ""}${type.description}`,
    );
    super(leaves, `{ ${described.join(", ")} }`);
    this.fields = fields;
  }

  wrap(leaves: readonly Expression[]): V {
    const value = new this.Class(this, leaves);
    let next = 0;
    for (const { key, type } of this.fields) {
      const member = type.wrap(leaves.slice(next, (next += type.leaves.length)));
      Object.defineProperty(value, key, { value: member, enumerable: true });
    }
    return value as V;
  }

  protected literalLeaves(literal: unknown): Expression[] | undefined {
    if (typeof literal !== "object" || literal === null || Array.isArray(literal)) return undefined;
    const parts = new Map<string, unknown>(Object.entries(literal));
    const keys = this.fields.map(({ key }) => key);
    const faults = [
      ...keys.filter((key) => !parts.has(key)).map((key) => `'${key}' is missing`),
      ...[...parts.keys()].filter((key) => !keys.includes(key)).map((key) => `'${key}' is unknown`),
    ];
    if (faults.length === 0)
      return flatMapped(this.fields, ({ key, type }) => type.coerce(parts.get(key)));
    report({
      code: "wrong-fields",
      message: `field ${faults.join(", and field ")}`,
      fix: `give exactly ${keys.join(", ")}; value.with({ … }) changes only some`,
    });
    return this.zeroLeaves();
  }
}

/** A type with named fields. As bits, the first field is the most significant. */
export function Struct<F extends StructFields>(fields: F): Type<Struct<F>> {
  const type = new RecordType<Struct<F>>(fields, StructValue);
  if (type.leaves.some((leaf) => leaf.flipped)) {
    fail({
      code: "mixed-directions",
      message: "a struct cannot have flipped fields",
      fix: "use Bundle",
    });
  }
  return type;
}

/** A group of ports. Its `Flipped` fields run the other way. */
export function Bundle<F extends BundleFields>(fields: F): Type<Bundle<F>> {
  return new RecordType(fields, BundleValue);
}

/** Drives the fields of `sink` from `source`, and the flipped fields of `source` from `sink`. */
export function connect<V extends Value>(sink: V, source: NoInfer<V>): void {
  const type = expectValue(sink, "connect")[TYPE];
  const sources = type.coerce(expectValue(source, "connect"));
  if (sources !== source[LEAVES]) return;
  const origin = traceOrigin();
  const pairs = sink[LEAVES].map((leaf, i) =>
    type.leaves[i].flipped ? [sources[i], leaf] : [leaf, sources[i]],
  );
  const canDrive = (end: number): boolean => pairs.every((pair) => isAssignable(pair[end]));
  if (!canDrive(0) && canDrive(1)) {
    report({
      code: "reversed-connect",
      message: "the first argument of connect cannot be driven, but the second can",
      fix: "swap the arguments: connect(sink, source)",
    });
    // Joined as they were meant, they cause no further errors.
    for (const pair of pairs) pair.reverse();
  }
  for (const [target, value] of pairs) assign(target, value, origin);
}
