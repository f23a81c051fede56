/** What all hardware values and their types have in common. */

import { assign } from "./assignment.js";
import { fail, report, traceOrigin } from "./builder.js";
import { concat, constant, slice } from "./expression.js";
import { nameExactly, nameIfFree } from "./names.js";
import type { NameOptions, Part } from "./names.js";
import type { Expression } from "./netlist.js";
import type { UInt } from "./bits.js";

// Symbols, so that a struct's fields may have any name.
/** @internal */
export const TYPE = Symbol("type");
/** @internal */
export const LEAVES = Symbol("leaves");
declare const literal: unique symbol;

/** A value, or a JavaScript literal that stands for one: a number, an enum member's name, … */
export type Like<V extends Value> = V | Literal<V>;
export type Literal<V extends Value> = V[typeof literal];
/** The values of a hardware type: `type Header = ValueOf<typeof Header>`. */
export type ValueOf<T> = T extends { readonly zero: infer V extends Value } ? V : never;

/** @internal One bit vector within a type. */
export interface Leaf {
  /** The field names and indices that lead to it, joined as in `header_source`. */
  readonly path: string;
  readonly width: number;
  readonly flipped: boolean;
}

/** The shape of a value: `Bool`, `UInt(8)`, a struct, … */
export abstract class Type<V extends Value = Value> {
  /** The number of bits in a value. */
  readonly width: number;

  /** @internal */
  protected constructor(
    /** @internal Most significant first. */
    readonly leaves: readonly Leaf[],
    /** @internal As a user would write it. Two types are the same if this is. */
    readonly description: string,
  ) {
    this.width = leaves.reduce((sum, leaf) => sum + leaf.width, 0);
  }

  /** @internal Makes a value from one expression for each leaf. */
  abstract wrap(leaves: readonly Expression[]): V;

  /** @internal The leaves of a literal, or undefined if it is no literal of this type. */
  protected abstract literalLeaves(literal: unknown): readonly Expression[] | undefined;

  /** A value of this type, from a literal or from parts. */
  of(value: NoInfer<Like<V>>): V {
    return this.wrap(this.coerce(value));
  }

  /** The value with every bit clear. */
  get zero(): V {
    return this.wrap(this.zeroLeaves());
  }

  /** Reinterprets bits. It is the inverse of `asUInt`. */
  fromBits(bits: UInt): V {
    const packed = pack(expectValue(bits, "fromBits"));
    if (packed.width === this.width) return this.unpack(packed);
    report({
      code: "width-mismatch",
      message: `${this.description} has ${this.width} bits, but fromBits was given ${packed.width}`,
      fix: "slice or extend the bits first",
    });
    return this.zero;
  }

  toString(): string {
    return this.description;
  }

  /** @internal */
  unpack(packed: Expression): V {
    let low = this.width;
    return this.wrap(this.leaves.map(({ width }) => slice(packed, (low -= width), width)));
  }

  /** @internal The leaves of `value`, which must have this type or be a literal of it. */
  coerce(value: unknown): readonly Expression[] {
    if (value instanceof Value) {
      const found: Type = value[TYPE];
      if (found.description === this.description) return value[LEAVES];
      report({
        message: `expected ${this.description}, but got ${found.description}`,
        ...this.mismatch(value),
      });
      return this.zeroLeaves();
    }
    const leaves = this.literalLeaves(value);
    if (leaves !== undefined) return leaves;
    report({
      code: "not-hardware",
      message: `expected ${this.description}, but got ${describeJavaScript(value)}`,
      fix: notHardwareFix(value),
    });
    return this.zeroLeaves();
  }

  /** @internal How to turn a value of another type into one of this type. */
  protected mismatch(value: Value): { code: string; fix: string } {
    const fix =
      value[TYPE].width === this.width
        ? "convert it with the expected type's fromBits(value.asUInt())"
        : "give both sides the same type";
    return { code: "type-mismatch", fix };
  }

  /** @internal */
  protected zeroLeaves(): Expression[] {
    return this.leaves.map(({ width }) => constant(0n, width));
  }
}

/** Something that has a value in each clock cycle. `L` is the literal that may stand for it. */
export abstract class Value<L = unknown> {
  declare readonly [literal]: L;
  /** @internal */
  readonly [TYPE]: Type;
  /** @internal */
  readonly [LEAVES]: readonly Expression[];

  /** @internal */
  constructor(type: Type, leaves: readonly Expression[]) {
    this[TYPE] = type;
    this[LEAVES] = leaves;
  }

  /** Drives a wire or output, or gives a register its next value. The last `set` wins. */
  set(value: Like<this>): void {
    expectArguments(arguments.length, 1, "set", "put a conditional set inside when");
    if (this[TYPE].leaves.some((leaf) => leaf.flipped)) {
      report({
        code: "mixed-directions",
        message: "set cannot drive a bundle whose fields run both ways",
        fix: "use connect(sink, source)",
      });
      return;
    }
    const origin = traceOrigin();
    const values = this[TYPE].coerce(value);
    this[LEAVES].forEach((target, i) => assign(target, values[i], origin));
  }

  /** `a + b`, `a < b` and `${a}` would otherwise work on the object, and mean nothing. */
  [Symbol.toPrimitive](): never {
    return fail({
      code: "not-javascript",
      message: `a value of ${this[TYPE].description} was used as a JavaScript number or string`,
      fix: "use methods such as add and lt; to print a value, use text`…`",
    });
  }

  /** Gives the value a name in the Verilog and in waveforms, in snake case unless it is `exact`. */
  named(name: string, options?: NameOptions): this {
    if (options?.exact === true) nameExactly(partsOf(this), expectName(name));
    else nameIfFree(this, partsOf(this), expectName(name));
    return this;
  }
}

export function expectName(name: string): string {
  if (typeof name === "string" && /^[A-Za-z_]\w*$/.test(name)) return name;
  report({
    code: "bad-name",
    message: `${describeJavaScript(name)} is not a name`,
    fix: "use letters, digits and underscores, and start with a letter",
  });
  return "misnamed";
}

/** @internal */
export function partsOf(value: Value): Part[] {
  return value[LEAVES].map((leaf, i) => ({ leaf, path: value[TYPE].leaves[i].path }));
}

export function typeOf<V extends Value>(value: V): Type<V> {
  return expectValue(value, "typeOf")[TYPE] as Type<V>;
}

/** @internal All the bits of a value, first leaf most significant. */
export function pack(value: Value): Expression {
  return concat(value[LEAVES]);
}

export function describeJavaScript(value: unknown): string {
  if (value instanceof Value) return `a value of ${value[TYPE].description}`;
  if (value instanceof Type) return `the type ${value.description}`;
  if (typeof value === "string") return `the string ${JSON.stringify(value)}`;
  if (typeof value === "number" || typeof value === "bigint") return `the number ${value}`;
  if (typeof value === "boolean") return `the JavaScript boolean ${String(value)}`;
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (value === undefined || value === null) return String(value);
  return typeof value === "function" ? "a function" : "an object";
}

function notHardwareFix(value: unknown): string {
  if (typeof value === "boolean") {
    return "compare signals with eq or lt; write a constant as 0, 1 or Bool.of(flag)";
  }
  if (value === undefined)
    return "check the spelling, and declare a field before those that use it";
  return "pass a hardware value, or make a constant with the type's of method";
}

export function expectValue<V extends Value>(value: V, user: string): V {
  if (value instanceof Value) return value;
  return fail({
    code: "not-hardware",
    message: `${user} needs a hardware value, but got ${describeJavaScript(value)}`,
    fix: notHardwareFix(value),
  });
}

export function expectType<T extends Type>(type: T, user: string): T {
  if (type instanceof Type) return type;
  return fail({
    code: "not-a-type",
    message: `${user} needs a hardware type, but got ${describeJavaScript(type)}`,
    fix: "pass a type such as Bool or UInt(8); typeOf(value) gives a value's type",
  });
}

/** Checks a type that is to be stored. */
export function expectOneWay<T extends Type>(type: T, user: string): T {
  if (!expectType(type, user).leaves.some((leaf) => leaf.flipped)) return type;
  return fail({
    code: "mixed-directions",
    message: `${user} cannot hold a bundle whose fields run both ways`,
    fix: "store the fields that run one way; for a stream, use pipeStage or queue",
  });
}

export function expectFunction<F>(body: F, user: string): F {
  if (typeof body === "function" && body.constructor.name !== "AsyncFunction") return body;
  const found = typeof body === "function" ? "an async one" : describeJavaScript(body);
  return fail({
    code: "not-a-function",
    message: `${user} needs a plain function, but got ${found}`,
    fix: "write the statements as () => { … }, without async or await",
  });
}

/** JavaScript drops a surplus argument in silence, and users' files are not always type-checked. */
export function expectArguments(count: number, most: 1 | 2, user: string, fix: string): void {
  if (count <= most) return;
  const takes = most === 1 ? "one argument" : "two arguments";
  report({ code: "bad-argument", message: `${user} takes ${takes}, but got ${count}`, fix });
}

/** Checks a width, count or position that is fixed at elaboration. */
export function expectInteger(value: number, what: string, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  return fail({
    code: "out-of-range",
    message: `${what} is ${describeJavaScript(value).replace("the number ", "")}`,
    fix: `use a whole number from ${least} to ${most}`,
  });
}

export function expectOneOf<T extends string>(value: T, allowed: readonly T[], what: string): T {
  if (allowed.includes(value)) return value;
  return fail({
    code: "bad-argument",
    message: `${what} is ${describeJavaScript(value)}`,
    fix: `use one of ${allowed.map((each) => JSON.stringify(each)).join(", ")}`,
  });
}
