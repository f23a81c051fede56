/** Comparisons, written for the way in which FPGAs build them. */

import { all, Bool, cat } from "../lang/index.js";
import type { UInt } from "../lang/index.js";

/** `value < limit` in plain logic. Synthesis would spend a carry chain on it, which is slower. */
export function below(value: UInt, limit: number): Bool {
  if (limit <= 0 || limit >= 2 ** value.width) return Bool.of(limit > 0);
  const top = Math.floor(Math.log2(limit));
  const rest = limit - 2 ** top;
  if (rest === 0) return value.shr(top).eq(0);
  const lower = below(value.truncate(top), rest);
  const fits = value.shr(top + 1).eq(0);
  return fits.and(value.bit(top).implies(lower));
}

/** A longer carry chain takes more time than another level of logic. */
const LONGEST_CHAIN = 8;
const LUT_INPUTS = 4;

/**
 * Whether every bit is clear and every condition holds, by a carry chain. That is about as fast as
 * plain logic. But a synthesiser maps what follows the chain apart from what precedes it, and so
 * does not copy a wide test into each of its uses in search of a shorter path.
 */
export function allClear(bits: UInt, ...conditions: readonly Bool[]): Bool {
  if (bits.width + conditions.length <= LUT_INPUTS) return all(bits.eq(0), ...conditions);
  if (bits.width <= LONGEST_CHAIN)
    return cat(...conditions, bits.not())
      .addWide(1)
      .named("carryIfAllClear").msb;
  const half = Math.ceil(bits.width / 2);
  return allClear(bits.truncate(half).or(bits.shr(half).truncate(half)), ...conditions);
}

export function same(a: UInt, b: UInt, ...conditions: readonly Bool[]): Bool {
  return allClear(a.xor(b), ...conditions);
}
