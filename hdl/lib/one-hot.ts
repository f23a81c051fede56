/** Sets held as bit vectors, and choices with one bit set. */

import { fromBools, indexWidth, mux, typeOf, UInt } from "../lang/index.js";
import type { Bool, Value } from "../lang/index.js";

/** Only the lowest bit that is set. */
export function lowestOne(set: UInt): UInt {
  return set.and(set.neg());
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
