/** Multiply and divide on every pair of operands at the edges of their ranges. */

import { PSR } from "../../../../hdl/defs/control-registers.js";
import { flagsOf, OPERATIONS, packFlags } from "../../../model/sparcle/arithmetic.js";
import { type Case, send } from "./frame.js";

const FACTORS = [3, -1, 0xffff, 0x1_0000, -0x1_0000, -0x1_0001, 0x7fff_ffff, 0x8000_0000];
const DIVISORS = [1, -1, 2, 0x7fff_ffff, 0x8000_0000];

/** Y is the dividend's upper word. */
function onEveryPair(name: string, operands: readonly number[], y: number): Case {
  const words = operands.map((operand) => operand >>> 0);
  const last = 4 * (words.length - 1);
  const flags = flagsOf({ value: 0 });
  const outcomes = words.flatMap((a) => words.map((b) => OPERATIONS[name](a, b, flags, y >>> 0)));
  return {
    name: `${name} at the edges, with Y = ${y}`,
    source: `set @operands, %g1; set ${PSR.icc}, %g4; mov 0, %g2
      @row: mov 0, %g3; ld [%g1 + %g2], %o0
      @column: ld [%g1 + %g3], %o1; wr ${y}, %y; ${name}cc %o0, %o1, %o2
        rd %psr, %o4; rd %y, %o3; and %o4, %g4, %o4; ${send("%o2", "%o3", "%o4")}
        cmp %g3, ${last}; bne @column; add %g3, 4, %g3
      cmp %g2, ${last}; bne @row; add %g2, 4, %g2; ba,a @end
      @operands: .word ${words.join(",")}; @end:`,
    expected: outcomes.flatMap((each) => [each.value, each.y ?? y, packFlags(flagsOf(each))]),
  };
}

export const ARITHMETIC_CASES: readonly Case[] = [
  onEveryPair("umul", FACTORS, 0),
  onEveryPair("smul", FACTORS, 0),
  onEveryPair("udiv", DIVISORS, 1),
  onEveryPair("sdiv", DIVISORS, 0),
  onEveryPair("sdiv", DIVISORS, -1),
];
