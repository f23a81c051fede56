/** A few pointers, which on overflow become a bit for each region of nodes (Dir-i-CV-r). */

import { indexWidth, UInt } from "../../../lang/index.js";
import { toOneHot } from "../../../lib/index.js";
import type { SharerFormat } from "./format.js";
import type { DirectoryScheme } from "./scheme.js";
import { summarisedPointers } from "./summarised.js";

/** The smallest power of two whose vector fits in the pointers' bits. */
export function derivedRegion(nodes: number, pointers: number): number {
  const bits = Math.max(1, pointers * indexWidth(nodes));
  return 2 ** indexWidth(Math.ceil(nodes / bits));
}

function format(nodes: number, pointers: number, region: number): SharerFormat {
  const regions = Math.ceil(nodes / region);
  const of = (node: UInt): UInt => toOneHot(node.shr(indexWidth(region)), regions);
  return summarisedPointers(nodes, pointers, {
    type: UInt(regions),
    of,
    add: (vector, node) => vector.or(of(node)),
    covers: (vector, node) => vector.and(of(node)).orReduce(),
  });
}

export const coarseVector: DirectoryScheme = {
  name: "coarse-vector",
  reads: ["pointers", "region"],
  leastPointers: 1,
  format: ({ nodes, pointers, region }) =>
    format(nodes, pointers, region === 0 ? derivedRegion(nodes, pointers) : region),
};
