/** A few pointers. One reader more pushes out the oldest (Dir-i-NB in the literature). */

import type { SharerFormat } from "./format.js";
import { PointerList } from "./pointer-list.js";
import type { List } from "./pointer-list.js";
import type { DirectoryScheme } from "./scheme.js";

function format(nodes: number, pointers: number): SharerFormat<List> {
  const list = new PointerList(nodes, pointers);
  return {
    Sharers: list.List,
    add: (sharers, node) => ({
      overflows: list.overflows(sharers, node),
      sharers: list.add(sharers, node),
    }),
    coversOthers: (sharers, node) => list.listsOthers(sharers, node),
    pop: (sharers) => list.pop(sharers),
    displace: (sharers) => ({
      victim: sharers.nodes.at(pointers - 1),
      rest: sharers.with({ count: pointers - 1 }),
    }),
  };
}

export const limitedEvict: DirectoryScheme<"pointers"> = {
  name: "limited-evict",
  reads: ["pointers"],
  leastPointers: 1,
  format: ({ nodes, pointers }) => format(nodes, pointers),
};
