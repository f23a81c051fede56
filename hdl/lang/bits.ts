/** The bit-vector types: Bool, UInt and SInt. */

import { fail, report } from "./builder.js";
import { conversionFix, factorFix, literalFix } from "./conversions.js";
import type { Shape } from "./conversions.js";
import * as build from "./expression.js";
import { MAX_WIDTH } from "./netlist.js";
import type { Expression } from "./netlist.js";
import {
  expectArguments,
  expectInteger,
  expectValue,
  LEAVES,
  pack,
  Type,
  TYPE,
  typeOf,
  Value,
} from "./value.js";
import type { Like } from "./value.js";

/** Verilator cannot divide, or multiply with a sign, beyond 512 bits. A division takes one more. */
const WIDEST_DIVISION = 511;

/** The bits needed to tell `count` items apart. One item needs none. */
export function indexWidth(count: number): number {
  expectInteger(count, "the number of items", 0, Number.MAX_SAFE_INTEGER);
  return count <= 1 ? 0 : (count - 1).toString(2).length;
}

/** The bits needed to hold every number from 0 to `most`. */
export function countWidth(most: number): number {
  return indexWidth(expectInteger(most, "the count", 0, Number.MAX_SAFE_INTEGER - 1) + 1);
}

function expectOneOperand(count: number, method: string): void {
  if (count > 1) expectArguments(count, 1, method, `write a.${method}(b).${method}(c)`);
}

/** A value that can be compared and viewed as bits. */
export abstract class Data<L = unknown> extends Value<L> {
  eq(other: Like<this>): Bool {
    expectArguments(arguments.length, 1, "eq", "use is(…) to compare with several values");
    return bool(build.equal(pack(this), build.concat(this[TYPE].coerce(other))));
  }

  ne(other: Like<this>): Bool {
    return bool(build.unequal(pack(this), build.concat(this[TYPE].coerce(other))));
  }

  /** The same bits, unsigned. */
  asUInt(): UInt {
    return unsigned(pack(this));
  }
}

abstract class Bitwise<L> extends Data<L> {
  get width(): number {
    return this.bits.width;
  }

  and(other: Like<this>): this {
    expectOneOperand(arguments.length, "and");
    return this.binary("and", other);
  }

  or(other: Like<this>): this {
    expectOneOperand(arguments.length, "or");
    return this.binary("or", other);
  }

  xor(other: Like<this>): this {
    expectOneOperand(arguments.length, "xor");
    return this.binary("xor", other);
  }

  not(): this {
    return this.like(build.not(this.bits));
  }

  /** `count` copies, side by side. */
  repeat(count: number): UInt {
    return unsigned(build.repeat(this.bits, expectInteger(count, "the count", 0, MAX_WIDTH)));
  }

  /** @internal */
  get bits(): Expression {
    return this[LEAVES][0];
  }

  /** @internal */
  protected operand(other: Like<this>): Expression {
    return this[TYPE].coerce(other)[0];
  }

  /** @internal */
  protected like(bits: Expression): this {
    return typeOf(this).wrap([bits]);
  }

  /** @internal */
  protected binary(kind: build.BinaryOperator, other: Like<this>): this {
    return this.like(build.binary(kind, this.bits, this.operand(other)));
  }
}

class BoolValue extends Bitwise<0 | 1> {
  declare private readonly kind: "Bool";

  /** True unless this is true and `other` false. */
  implies(other: Like<this>): this {
    return this.not().or(other);
  }
}

abstract class IntegerValue extends Bitwise<number | bigint> {
  abstract get signed(): boolean;

  /** Wraps at the operands' width, as do `sub` and `mul`. */
  add(other: Like<this>): this {
    expectOneOperand(arguments.length, "add");
    return this.binary("add", other);
  }

  sub(other: Like<this>): this {
    expectOneOperand(arguments.length, "sub");
    return this.binary("sub", other);
  }

  mul(other: Like<this>): this {
    expectOneOperand(arguments.length, "mul");
    // The low bits do not depend on the sign, and Verilator's signed product must not overflow.
    return this.binary("mul", other);
  }

  /** Rounds towards zero. Dividing by zero gives all ones. */
  div(other: Like<this>): this {
    const divisor = this.like(this.operand(other));
    const negative = this.lt(0).xor(divisor.lt(0)).and(divisor.ne(0));
    return this.divideMagnitudes("div", divisor).negateIf(negative);
  }

  /** Has the sign of the dividend. Dividing by zero leaves the dividend. */
  rem(other: Like<this>): this {
    return this.divideMagnitudes("rem", this.like(this.operand(other))).negateIf(this.lt(0));
  }

  neg(): this {
    return this.like(build.binary("sub", build.constant(0n, this.width), this.bits));
  }

  /** One bit wider than the operands, so it cannot overflow. */
  addWide(other: Like<this>): this {
    return this.extend(this.width + 1).add(this.like(this.operand(other)).extend(this.width + 1));
  }

  /** One bit wider than the operands. For a UInt, that bit is the borrow. */
  subWide(other: Like<this>): this {
    return this.extend(this.width + 1).sub(this.like(this.operand(other)).extend(this.width + 1));
  }

  /** As wide as both operands together, which may differ in width. */
  mulWide(other: Like<this>): this {
    const factor = other instanceof IntegerValue ? other : this.like(this.operand(other));
    if (factor.signed !== this.signed) {
      fail({
        code: "type-mismatch",
        message: `mulWide cannot multiply ${this[TYPE].description} by ${factor[TYPE].description}`,
        fix: factorFix({ kind: "UInt", width: this.signed ? factor.width : this.width }),
      });
    }
    const width = this.width + factor.width;
    const kind = this.signed && width <= WIDEST_DIVISION ? "mulSigned" : "mul";
    return this.extend(width).binary(kind, factor.extend(width));
  }

  lt(other: Like<this>): Bool {
    return bool(build.less(this.bits, this.operand(other), this.signed, false));
  }

  le(other: Like<this>): Bool {
    return bool(build.less(this.bits, this.operand(other), this.signed, true));
  }

  gt(other: Like<this>): Bool {
    return bool(build.less(this.operand(other), this.bits, this.signed, false));
  }

  ge(other: Like<this>): Bool {
    return bool(build.less(this.operand(other), this.bits, this.signed, true));
  }

  /** Whether the value equals any of `options`. */
  is(...options: Like<this>[]): Bool {
    return options.reduce<Bool>((found, option) => found.or(this.eq(option)), Bool.of(0));
  }

  shl(amount: UInt | number | bigint): this {
    return this.like(build.shift("shl", this.bits, shiftAmount(amount)));
  }

  /** Arithmetic on an SInt, logical on a UInt. */
  shr(amount: UInt | number | bigint): this {
    return this.like(
      build.shift(this.signed ? "shrSigned" : "shr", this.bits, shiftAmount(amount)),
    );
  }

  /** Bits `high` down to `low`. It is empty if `high` is `low - 1`. */
  slice(high: number, low: number): UInt {
    expectInteger(low, "the slice's low bit", 0, this.width);
    if (high >= 0 && high < low - 1) {
      fail({
        code: "out-of-range",
        message: `slice(${high}, ${low}) has its bounds the wrong way round`,
        fix: `the high bit comes first: slice(${low}, ${high})`,
      });
    }
    expectInteger(high, "the slice's high bit", low - 1, this.width - 1);
    return unsigned(build.slice(this.bits, low, high - low + 1));
  }

  /** One bit. An index signal must be `indexWidth(width)` bits wide. */
  bit(index: UInt | number): Bool {
    expectArguments(arguments.length, 1, "bit", "use slice(high, low) for several bits");
    if (index instanceof Value) {
      expectInteger(this.width, "the width of a value to take a bit of", 1, MAX_WIDTH);
      const bits = this.toBools().map((bit) => bit.bits);
      return bool(build.pick(UInt(indexWidth(this.width)).coerce(index)[0], bits));
    }
    expectInteger(index, "the bit's index", 0, this.width - 1);
    return bool(build.slice(this.bits, index, 1));
  }

  get msb(): Bool {
    return this.bit(this.width - 1);
  }

  /** The bits, least significant first. */
  toBools(): Bool[] {
    return Array.from({ length: this.width }, (_, i) => this.bit(i));
  }

  /** The same number in `width` bits. */
  extend(width: number): this {
    return this.resize(expectInteger(width, "the extended width", this.width, MAX_WIDTH));
  }

  /** The low `width` bits. */
  truncate(width: number): this {
    return this.resize(expectInteger(width, "the truncated width", 0, this.width));
  }

  /** Extends or truncates, for widths that depend on parameters. */
  resize(width: number): this {
    const type: unknown = this.signed ? SInt(width) : UInt(width);
    return (type as Type<this>).wrap([build.resize(this.bits, width, this.signed)]);
  }

  /** The same bits, signed. */
  asSInt(): SInt {
    return SInt(this.width).wrap([this.bits]);
  }

  andReduce(): Bool {
    return bool(build.reduce("andReduce", this.bits));
  }

  orReduce(): Bool {
    return bool(build.reduce("orReduce", this.bits));
  }

  xorReduce(): Bool {
    return bool(build.reduce("xorReduce", this.bits));
  }

  private negateIf(negate: Bool): this {
    return this.like(build.mux(negate.bits, this.neg().bits, this.bits));
  }

  private divideMagnitudes(kind: "div" | "rem", divisor: this): this {
    expectInteger(this.width, "the width of a division", 0, WIDEST_DIVISION);
    const [a, b] = [this, divisor].map((each) => each.negateIf(each.lt(0)).bits);
    return this.like(build.divide(kind, a, b));
  }
}

class UIntValue extends IntegerValue {
  get signed(): false {
    return false;
  }
}

class SIntValue extends IntegerValue {
  get signed(): true {
    return true;
  }
}

function shiftAmount(amount: UInt | number | bigint): Expression {
  if (amount instanceof Value) return UInt(amount[TYPE].width).coerce(amount)[0];
  const count = typeof amount === "bigint" ? Number(amount) : amount;
  return build.constant(BigInt(expectInteger(count, "the shift", 0, Number.MAX_SAFE_INTEGER)), 64);
}

class BitsType<V extends Value> extends Type<V> {
  /** @internal */
  constructor(
    private readonly kind: "Bool" | "UInt" | "SInt",
    width: number,
    private readonly Class: new (type: Type, leaves: readonly Expression[]) => V,
  ) {
    super([{ path: "", width, flipped: false }], kind === "Bool" ? kind : `${kind}(${width})`);
  }

  /** @internal */
  wrap(leaves: readonly Expression[]): V {
    return new this.Class(this, leaves);
  }

  /** @internal */
  protected literalLeaves(literal: unknown): Expression[] | undefined {
    if (typeof literal !== "bigint" && !Number.isSafeInteger(literal)) return undefined;
    const value = BigInt(literal as number | bigint);
    const signed = this.kind === "SInt";
    if ((signed ? BigInt.asIntN(this.width, value) : BigInt.asUintN(this.width, value)) !== value) {
      report({
        code: "literal-too-wide",
        message: `${value} does not fit in ${this.description}`,
        fix: literalFix(value, this.shape),
      });
    }
    return [build.constant(value, this.width)];
  }

  /** @internal */
  protected override mismatch(value: Value): { code: string; fix: string } {
    const found = value[TYPE];
    if (!(found instanceof BitsType)) return super.mismatch(value);
    const code = found.kind === this.kind ? "width-mismatch" : "type-mismatch";
    return { code, fix: conversionFix(found.shape, this.shape, pack(value)) };
  }

  private get shape(): Shape {
    return { kind: this.kind, width: this.width };
  }
}

export class BoolType extends BitsType<Bool> {
  /** Also takes a JavaScript boolean, for a condition that is known at elaboration. */
  override of(value: Like<Bool> | boolean): Bool {
    return super.of(typeof value === "boolean" ? (value ? 1 : 0) : value);
  }
}

function integerTypes<V extends Value>(
  kind: "UInt" | "SInt",
  Class: new (type: Type, leaves: readonly Expression[]) => V,
): (width: number) => Type<V> {
  const types: Type<V>[] = [];
  return (width) => {
    expectInteger(width, `the width of a ${kind}`, 0, MAX_WIDTH);
    return (types[width] ??= new BitsType(kind, width, Class));
  };
}

/** One bit that is a truth value. */
export interface Bool extends BoolValue {}
export const Bool: BoolType = new BoolType("Bool", 1, BoolValue);

/** An unsigned number of the given width. */
export interface UInt extends UIntValue {}
export const UInt: (width: number) => Type<UInt> = integerTypes("UInt", UIntValue);

/** A two's complement number of the given width. */
export interface SInt extends SIntValue {}
export const SInt: (width: number) => Type<SInt> = integerTypes("SInt", SIntValue);

/** @internal */
export function bool(bits: Expression): Bool {
  return Bool.wrap([bits]);
}

/** @internal */
export function unsigned(bits: Expression): UInt {
  return UInt(bits.width).wrap([bits]);
}

/** @internal The expression of a condition, where a literal would be a slip. */
export function condition(value: Bool, user: string): Expression {
  return Bool.coerce(expectValue(value, user))[0];
}
