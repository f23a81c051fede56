/** Chooses among the few input ports that can reach an output port. */

import { any, fromBools, reg, UInt, when } from "../lang/index.js";
import type { Bool } from "../lang/index.js";
import { aboveLowest } from "../lib/one-hot.js";

/**
 * The grants of `roundRobin`, in two levels of logic from the requests. Every pair of requesters
 * is ranked beforehand, which would cost too much with many of them.
 */
export function arbitrateOutput(requests: UInt): UInt {
  if (requests.width <= 1) return requests;
  const later = reg(UInt(requests.width), 0);
  const outranks = (other: number, own: number): Bool =>
    other < own
      ? later.bit(own).implies(later.bit(other))
      : later.bit(other).and(later.bit(own).not());
  const asking = requests.toBools();
  const grant = fromBools(
    asking.map((asks, own) => {
      const outranking = asking.flatMap((also, other) =>
        other === own ? [] : also.and(outranks(other, own)),
      );
      return asks.and(any(...outranking).not());
    }),
  );
  when(requests.orReduce(), () => later.set(aboveLowest(grant)));
  return grant;
}
