/** Which way of a set to evict, in a cache or a sparse directory. */

import type { Replacement } from "../defs/parameters.js";
import { all, Bool, fromBools, indexWidth, mux, UInt } from "../lang/index.js";
import { lowestOne } from "../lib/index.js";
import { pseudoRandom } from "../lib/noise.js";

export interface Policy {
  /** The bits that each set keeps. */
  readonly width: number;
  /** One of the candidates, one-hot. */
  victim(state: UInt, candidates: UInt): UInt;
  /** The state after a request has used a way, which it may have just allocated. */
  used(state: UInt, way: UInt, allocated?: Bool): UInt;
}

function random(ways: number): Policy {
  return {
    width: 0,
    victim(_, candidates) {
      const noise = pseudoRandom();
      const preferred = candidates.and(
        UInt(ways)
          .zero.not()
          .shl(noise.truncate(indexWidth(ways))),
      );
      return lowestOne(mux(preferred.orReduce(), preferred, candidates));
    },
    used: (state) => state,
  };
}

/** A bit for each pair of ways says whether the lower of the two is the newer. */
function ordered(ways: number, byUse: boolean): Policy {
  const numbers = Array.from({ length: ways }, (_, way) => way);
  const pairs = numbers.flatMap((high) => numbers.slice(0, high).map((low) => ({ low, high })));
  return {
    width: pairs.length,
    victim(state, candidates) {
      const isOldest = (way: number): Bool[] =>
        pairs.flatMap(({ low, high }, i) => {
          if (way === low) return candidates.bit(high).implies(state.bit(i).not());
          return way === high ? candidates.bit(low).implies(state.bit(i)) : [];
        });
      return fromBools(numbers.map((way) => all(candidates.bit(way), ...isOldest(way))));
    },
    used(state, way, allocated) {
      const next = fromBools(
        pairs.map(({ low, high }, i) => way.bit(low).or(state.bit(i).and(way.bit(high).not()))),
      );
      return byUse ? next : mux(allocated ?? Bool.of(0), next, state);
    },
  };
}

export function replacementPolicy(name: Replacement, ways: number): Policy {
  return name === "random" ? random(ways) : ordered(ways, name === "lru");
}
