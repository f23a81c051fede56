/**
 * Divides Y and `rs1`, as 64 bits, by 32. It finds one quotient bit a cycle, and answers in the
 * 35th. A quotient that does not fit saturates, and a divisor of zero traps.
 */

import { ExecutionUnit, type UnitRequest } from "../../defs/execution-unit.js";
import { Word } from "../../defs/processor-ports.js";
import { TRAP } from "../../defs/traps.js";
import { Bool, cat, countWidth, Enum, mux, stateMachine, UInt, when } from "../../lang/index.js";

/** The first bit found is 1 only if the quotient needs more than a word. */
const STEPS = Word.width + 1;

/** Negates, given the carry from any lower word. */
function negateIf(negative: Bool, value: UInt, carry = Bool.of(1)): UInt {
  return mux(negative, value.not(), value).add(negative.and(carry).asUInt().extend(value.width));
}

export class Divider extends ExecutionUnit {
  private readonly phase = this.reg(Enum("Division", ["idle", "stepping", "finished"]), "idle");
  private readonly stepsLeft = this.reg(UInt(countWidth(STEPS - 1)), 0);
  private readonly remainder = this.reg(UInt(STEPS), 0);
  /** The dividend's low bits leave at the top as the quotient's enter at the bottom. */
  private readonly digits = this.reg(UInt(STEPS), 0);
  private readonly negative = this.reg(Bool, 0);

  protected build(): void {
    const { phase } = this;
    const { valid, payload: request } = this.port.operation.request;
    stateMachine(phase, {
      idle: () => when(valid, () => this.load(request)),
      stepping: () => this.step(request),
      finished: () => phase.set("idle"),
    });
    this.answer({
      trap: { when: this.port.preview.operands.b.eq(0), type: TRAP.divisionByZero },
      done: phase.is("finished"),
      ...this.quotient(request),
    });
  }

  private load({ signed, y: high, operands }: UnitRequest): void {
    const { a: low, b: divisor } = operands;
    const negative = signed.and(high.msb);
    this.remainder.set(negateIf(negative, high, low.eq(0)).extend(STEPS));
    this.digits.set(cat(negateIf(negative, low), Bool.of(0)));
    this.negative.set(negative.xor(signed.and(divisor.msb)));
    this.stepsLeft.set(STEPS - 1);
    this.phase.set("stepping");
  }

  private step({ signed, operands }: UnitRequest): void {
    const { remainder, digits, stepsLeft } = this;
    const divisor = operands.b;
    // Adding a negative divisor subtracts its magnitude.
    const subtracts = signed.and(divisor.msb).not();
    const addend = cat(Bool.of(1), mux(subtracts, divisor.not(), divisor), subtracts);
    const trial = cat(remainder, Bool.of(1)).addWide(addend).named("trial");
    const fits = trial.msb;
    remainder.set(cat(mux(fits, trial.slice(32, 1), remainder.truncate(32)), digits.msb));
    digits.set(cat(digits.truncate(32), fits));
    stepsLeft.set(stepsLeft.sub(1));
    when(stepsLeft.eq(0), () => this.phase.set("finished"));
  }

  private quotient({ signed }: UnitRequest): { result: UInt; overflow: Bool } {
    const { negative, digits } = this;
    const magnitude = digits.truncate(32);
    const mostNegative = negative.and(magnitude.truncate(31).eq(0));
    const overflow = digits.msb.or(signed.and(magnitude.msb).and(mostNegative.not()));
    const limit = mux(negative, Word.of(2 ** 31), cat(signed.not(), UInt(31).zero.not()));
    return { result: mux(overflow, limit, negateIf(negative, magnitude)), overflow };
  }
}
