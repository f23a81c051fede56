/** Branch and trap conditions. */

import type { Flags } from "../defs/execution-unit.js";
import { Bool, choose, type UInt } from "../lang/index.js";
import { coprocessorConditionHolds } from "./isa/encoding.js";

export function integerCondition(cond: UInt, { negative, zero, overflow, carry }: Flags): Bool {
  const less = negative.xor(overflow);
  const tests = [Bool.of(0), zero, zero.or(less), less, carry.or(zero), carry, negative, overflow];
  return choose(cond.truncate(3), tests).xor(cond.msb);
}

export function coprocessorCondition(cond: UInt, conditions: UInt): Bool {
  const everyCond = Array.from({ length: 2 ** cond.width }, (_, value) => value);
  const answers = Array.from({ length: 2 ** conditions.width }, (_, value) =>
    cond.is(...everyCond.filter((each) => coprocessorConditionHolds(each, value))),
  );
  return choose(conditions, answers);
}
