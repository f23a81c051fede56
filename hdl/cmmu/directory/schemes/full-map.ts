/** One presence bit for each node. */

import { UInt } from "../../../lang/index.js";
import { fromOneHot, lowestOne, toOneHot } from "../../../lib/index.js";
import type { SharerFormat } from "./format.js";
import type { DirectoryScheme } from "./scheme.js";

function format(nodes: number): SharerFormat<UInt> {
  return {
    Sharers: UInt(nodes),
    add: (sharers, node) => ({ sharers: sharers.or(toOneHot(node, nodes)) }),
    coversOthers: (sharers, node) => sharers.and(toOneHot(node, nodes).not()).orReduce(),
    pop(sharers) {
      const first = lowestOne(sharers);
      return { empty: sharers.eq(0), node: fromOneHot(first), rest: sharers.xor(first) };
    },
  };
}

export const fullMap: DirectoryScheme<never> = {
  name: "full-map",
  reads: [],
  format: ({ nodes }) => format(nodes),
};
