/** Chooses one of several requesters. */

import { any, fromBools, mux, reg, Stream, typeOf, UInt, when, wire } from "../lang/index.js";
import type { Bool, Value } from "../lang/index.js";
import { chooseOneHot, lowestOne } from "./one-hot.js";

/**
 * One bit of `requests`, taken in rotation. The turn passes on in cycles with `advance`, so a
 * steady requester waits for at most one turn of each other.
 */
export function roundRobin(requests: UInt, advance: Bool): UInt {
  if (requests.width <= 1) return requests;
  const later = reg(UInt(requests.width), 0);
  const preferred = requests.and(later);
  const grant = lowestOne(mux(preferred.orReduce(), preferred, requests));
  when(advance, () => later.set(grant.shl(1).neg()));
  return grant;
}

/** Merges streams, in rotation or with the earliest in the list first. */
export function arbitrate<V extends Value>(
  sources: readonly Stream<V>[],
  policy: "roundRobin" | "priority" = "roundRobin",
): Stream<V> {
  const merged = wire(Stream(typeOf(sources[0].payload)));
  const requests = fromBools(sources.map(({ valid }) => valid));
  const grant = policy === "priority" ? lowestOne(requests) : roundRobin(requests, merged.fire);
  merged.valid.set(any(...sources.map(({ valid }) => valid)));
  merged.payload.set(
    chooseOneHot(
      grant,
      sources.map(({ payload }) => payload),
    ),
  );
  sources.forEach((source, i) => source.ready.set(merged.ready.and(grant.bit(i))));
  return merged;
}
