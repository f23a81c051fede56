/** Two multipliers, of which a processor has one. The product's upper half goes to Y. */

import { ExecutionUnit } from "../../defs/execution-unit.js";
import { Word } from "../../defs/processor-ports.js";
import { Bool, cat, choose, indexWidth, mux, SInt, UInt, when } from "../../lang/index.js";
import { gate } from "../../lib/index.js";

/** `value` as a signed number one bit wider, whichever way it is to be read. */
function widen(value: UInt, signed: Bool): SInt {
  return cat(signed.and(value.msb), value).asSInt();
}

function halves(product: UInt): { y: UInt; result: UInt } {
  return { y: product.slice(63, 32), result: product.truncate(32) };
}

/** Answers in the same cycle. It is meant for an FPGA with DSP blocks. */
export class ParallelMultiplier extends ExecutionUnit {
  protected build(): void {
    const { operands, signed } = this.port.operation.request.payload;
    const { a, b } = operands;
    // Read as unsigned, a negative factor is 2^32 too large. Extending signs takes more DSP blocks.
    const excess = gate(b, signed.and(a.msb)).add(gate(a, signed.and(b.msb)));
    this.answer(halves(a.mulWide(b).sub(cat(excess, Word.zero)).named("product")));
  }
}

const DIGIT_BITS = 8;
const DIGITS = Word.width / DIGIT_BITS;
const HALF_BITS = Word.width / 2;
const Digit = SInt(DIGIT_BITS + 1);

/**
 * Takes a byte of `b` in each cycle, and answers in the fifth. If the upper half of `b` holds only
 * its sign, it answers in the third.
 */
export class IterativeMultiplier extends ExecutionUnit {
  private readonly step = this.reg(UInt(indexWidth(DIGITS)), 0);
  /** Chosen a cycle early, to keep the choice off the multiplier's path. */
  private readonly digit = this.reg(Digit, 0);
  private readonly wasShort = this.reg(Bool, 0);
  private readonly finished = this.reg(Bool, 0);
  private readonly high = this.reg(SInt(33), 0);
  private readonly low = this.reg(Word, 0);

  protected build(): void {
    const { step, wasShort, finished, high, low, digit } = this;
    const { request } = this.port.operation;
    const { operands, signed } = request.payload;
    const { a, b } = operands;
    const negative = signed.and(b.msb);
    const short = b.slice(31, HALF_BITS).eq(negative.repeat(HALF_BITS)).named("isShort");
    // Only the last digit has a sign.
    const digitOf = (word: UInt, index: number, sign: Bool): SInt =>
      cat(sign, word.shr(index * DIGIT_BITS).truncate(DIGIT_BITS)).asSInt();
    const later = [negative.and(short), Bool.of(0), negative].map((sign, i) =>
      digitOf(b, i + 1, sign),
    );
    const width = high.width + DIGIT_BITS;
    const partial = widen(a, signed).mulWide(digit).truncate(width);
    const sum = partial.add(high.extend(width)).named("sum");

    wasShort.set(short);
    when(request.valid.and(finished.not()), () => {
      step.set(step.add(1));
      digit.set(choose(step, [...later, later[2]]));
      finished.set(step.eq(DIGITS - 1).or(wasShort.and(step.eq(DIGITS / 2 - 1))));
      high.set(sum.slice(width - 1, DIGIT_BITS).asSInt());
      low.set(cat(sum.slice(DIGIT_BITS - 1, 0), low.slice(31, DIGIT_BITS)));
    }).otherwise(() => {
      step.set(0);
      digit.set(digitOf(this.port.preview.operands.b, 0, Bool.of(0)));
      finished.set(0);
      high.set(0);
    });

    const shortProduct = cat(high.extend(64 - HALF_BITS), low.slice(31, HALF_BITS));
    const product = mux(wasShort, shortProduct, cat(high.truncate(32), low)).named("product");
    this.answer({ done: finished, ...halves(product) });
  }
}
