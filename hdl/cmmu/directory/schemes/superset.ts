/** A few pointers, which on overflow become one whose bits may each be 0, 1 or either (Dir-i-X). */

import { indexWidth, Struct, UInt } from "../../../lang/index.js";
import type { SharerFormat } from "./format.js";
import type { DirectoryScheme } from "./scheme.js";
import { summarisedPointers } from "./summarised.js";

function format(nodes: number, pointers: number): SharerFormat {
  const NodeId = UInt(indexWidth(nodes));
  const Pattern = Struct({ either: NodeId, value: NodeId });
  return summarisedPointers(nodes, pointers, {
    type: Pattern,
    of: (node) => Pattern.of({ either: 0, value: node }),
    add: ({ either, value }, node) => Pattern.of({ either: either.or(value.xor(node)), value }),
    covers: ({ either, value }, node) => value.xor(node).and(either.not()).eq(0),
  });
}

export const superset: DirectoryScheme<"pointers"> = {
  name: "superset",
  reads: ["pointers"],
  leastPointers: 2,
  withFewerPointers: "has no room for its pattern",
  format: ({ nodes, pointers }) => format(nodes, pointers),
};
