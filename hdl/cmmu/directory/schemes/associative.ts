/**
 * Li and John's ADir. A cache holds at most one of the lines that share an index, so those lines'
 * lists of sharers can all run through one pool with a cell for each node.
 */

import { LineShape } from "../../../defs/line.js";
import { pooled } from "../layouts/pooled.js";
import { chained } from "./chain.js";
import type { DirectoryScheme } from "./scheme.js";

/** So many lists' heads are compared at once. */
const MOST_HEADS = 256;

const TOO_MANY_HEADS = {
  key: "directory.scheme",
  problem:
    "associative, which searches all the lines of one cache index at once. " +
    `Allowed: memory.sharedKiB of at most ${MOST_HEADS} times cache.dataKiB`,
};

export const associative: DirectoryScheme<never> = {
  name: "associative",
  reads: [],
  neverSparse: "its entries already belong to the caches' indices, not to lines of memory",
  cacheDropsConflicts: true,
  refusals: ({ cache, memory }) =>
    memory.sharedKiB > MOST_HEADS * cache.dataKiB ? [TOO_MANY_HEADS] : [],
  format: ({ nodes }) => chained(nodes),
  layout: (Entry, machine) => {
    const { nodes, cache, memory } = machine;
    const line = new LineShape(machine);
    return pooled(Entry, nodes, line.countIn(memory.sharedKiB), line.countIn(cache.dataKiB));
  },
};
