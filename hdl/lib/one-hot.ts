/** Sets held as bit vectors, and choices with one bit set. */

import { fromBools, indexWidth, mux, typeOf, UInt } from "../lang/index.js";
import type { Bool, Value } from "../lang/index.js";

/** Up to this width, plain logic is smaller and faster than a carry chain. */
const WIDEST_WITHOUT_CARRY = 16;

/** Every bit above the lowest that is set. */
export function aboveLowest(set: UInt): UInt {
  if (set.width > WIDEST_WITHOUT_CARRY) return set.xor(set.neg());
  let above = set.shl(1);
  for (let span = 1; span < set.width - 1; span *= 2) above = above.or(above.shl(span));
  return above;
}

/** Only the lowest bit that is set. */
export function lowestOne(set: UInt): UInt {
  return set.and(set.width > WIDEST_WITHOUT_CARRY ? set.neg() : aboveLowest(set).not());
}

export function atMostOne(set: UInt): Bool {
  return set.and(aboveLowest(set)).eq(0);
}

/** `set` if `keep` is true, and otherwise nothing. */
export function gate(set: UInt, keep: Bool): UInt {
  return mux(keep, set, 0);
}

/** A vector of `width` bits in which only bit `index` is set. */
export function toOneHot(index: UInt, width: number): UInt {
  return UInt(width).of(1).shl(index);
}

/** The position of the one bit that is set, or 0 if none is. */
export function fromOneHot(oneHot: UInt): UInt {
  const positions = Array.from({ length: oneHot.width }, (_, position) => position);
  return fromBools(
    Array.from({ length: indexWidth(oneHot.width) }, (_, bit) => {
      const having = positions.filter((position) => ((position >> bit) & 1) === 1);
      return oneHot
        .and(having.reduce((mask, position) => mask | (1n << BigInt(position)), 0n))
        .orReduce();
    }),
  );
}

/** The item whose bit is set, or the first if none is. */
export function chooseOneHot<V extends Value>(oneHot: UInt, items: readonly V[]): V {
  const selector = UInt(items.length).of(oneHot);
  const type = typeOf(items[0]);
  return items
    .slice(1)
    .reduce((rest, item, i) => mux(selector.bit(i + 1), type.of(item), rest), items[0]);
}

/** The item whose bit is set, or zero if none is. Every item takes the same short path. */
export function mergeOneHot<V extends Value & { asUInt(): UInt }>(
  oneHot: UInt,
  items: readonly V[],
): V {
  const selector = UInt(items.length).of(oneHot);
  const gated = items.map((item, i) => gate(item.asUInt(), selector.bit(i)));
  return typeOf(items[0]).fromBits(gated.reduce((a, b) => a.or(b)));
}
