/** Two multipliers with the same ports. The operands must stay while `start` is high. */

import { Word } from "../defs/processor-ports.js";
import {
  Bool,
  cat,
  choose,
  countWidth,
  indexWidth,
  Module,
  SInt,
  UInt,
  when,
} from "../lang/index.js";

/** `value` as a signed number one bit wider, whichever way it is to be read. */
function widen(value: UInt, signed: Bool): SInt {
  return cat(signed.and(value.msb), value).asSInt();
}

export abstract class Multiplier extends Module {
  readonly start = this.input(Bool);
  readonly isSigned = this.input(Bool);
  readonly a = this.input(Word);
  readonly b = this.input(Word);
  readonly done = this.output(Bool);
  readonly product = this.output(UInt(64));
}

/** Answers in the same cycle. It is meant for an FPGA with DSP blocks. */
export class ParallelMultiplier extends Multiplier {
  protected build(): void {
    const [a, b] = [this.a, this.b].map((factor) => widen(factor, this.isSigned).extend(64));
    this.done.set(1);
    this.product.set(a.mul(b).asUInt());
  }
}

const DIGIT_BITS = 8;
const DIGITS = Word.width / DIGIT_BITS;

/** Takes a byte of `b` in each cycle, and answers in the fifth. */
export class IterativeMultiplier extends Multiplier {
  private readonly steps = this.reg(UInt(countWidth(DIGITS)), 0);
  private readonly high = this.reg(SInt(33), 0);
  private readonly low = this.reg(Word, 0);

  protected build(): void {
    const { steps, high, low, b } = this;
    const done = steps.eq(DIGITS);
    // Only the top digit has a sign.
    const digits = Array.from({ length: DIGITS }, (_, index) =>
      widen(
        b.shr(index * DIGIT_BITS).truncate(DIGIT_BITS),
        this.isSigned.and(Bool.of(index === DIGITS - 1)),
      ),
    );
    const digit = choose(steps.truncate(indexWidth(DIGITS)), digits).named("digit");
    const width = high.width + DIGIT_BITS;
    const partial = widen(this.a, this.isSigned).extend(width).mul(digit.extend(width));
    const sum = partial.add(high.extend(width)).named("sum");

    when(this.start.and(done.not()), () => {
      steps.set(steps.add(1));
      high.set(sum.slice(width - 1, DIGIT_BITS).asSInt());
      low.set(cat(sum.slice(DIGIT_BITS - 1, 0), low.slice(31, DIGIT_BITS)));
    }).otherwise(() => {
      steps.set(0);
      high.set(0);
    });
    this.done.set(done);
    this.product.set(cat(high.truncate(32), low));
  }
}
