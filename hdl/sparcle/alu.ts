/** Addition, logic and shifts. The adder also forms every address and every branch target. */

import { Word } from "../defs/processor-ports.js";
import { Bool, cat, lookup, Module, mux, UInt } from "../lang/index.js";
import { AluOperation } from "./control.js";

export interface Addition {
  readonly sum: UInt;
  readonly carry: Bool;
  readonly overflow: Bool;
}

export function addWords(a: UInt, b: UInt, carryIn: Bool): Addition {
  // The carry enters through a bit below the operands, which keeps this one adder.
  const wide = cat(a, Bool.of(1)).addWide(cat(b, carryIn));
  const sum = wide.slice(32, 1);
  return { sum, carry: wide.msb, overflow: a.msb.eq(b.msb).and(sum.msb.ne(a.msb)) };
}

export class Alu extends Module {
  readonly operation = this.input(AluOperation);
  readonly invert = this.input(Bool);
  readonly isSigned = this.input(Bool);
  /** A carry to add, or with `invert` a borrow to subtract. */
  readonly carryIn = this.input(Bool);
  readonly a = this.input(Word);
  readonly b = this.input(Word);

  readonly sum = this.output(Word);
  readonly value = this.output(Word);
  readonly carry = this.output(Bool);
  readonly overflow = this.output(Bool);

  protected build(): void {
    const { operation, invert, a } = this;
    const b = mux(invert, this.b.not(), this.b).named("second");
    const { sum, carry, overflow } = addWords(a, b, this.carryIn.xor(invert));
    const adds = operation.is("sum");
    const logic = lookup(
      operation,
      Word,
      [
        ["and", a.and(b)],
        ["or", a.or(b)],
        ["xor", a.xor(b)],
      ],
      b,
    ).named("bitwise");

    this.sum.set(sum);
    this.value.set(mux(adds, sum, mux(operation.is("left", "right"), this.shifted(), logic)));
    this.carry.set(adds.and(carry.xor(invert)));
    this.overflow.set(adds.and(overflow));
  }

  /** One funnel serves both ways: a left shift by n is a right shift of `a:0` by 31 - n. */
  private shifted(): UInt {
    const { a } = this;
    const left = this.operation.is("left");
    const fill = this.isSigned.and(a.msb).repeat(31);
    const count = this.b.truncate(5);
    const funnel = mux(left, cat(a, UInt(31).zero), cat(fill, a)).named("funnel");
    return funnel
      .shr(mux(left, count.not(), count))
      .truncate(32)
      .named("shifted");
  }
}
