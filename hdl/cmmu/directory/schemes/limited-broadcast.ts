/** A few pointers. After one reader more, a write invalidates every node (Dir-i-B). */

import { Bool, UInt } from "../../../lang/index.js";
import type { SharerFormat } from "./format.js";
import type { DirectoryScheme } from "./scheme.js";
import { summarisedPointers } from "./summarised.js";

function format(nodes: number, pointers: number): SharerFormat {
  const nothing = UInt(0);
  return summarisedPointers(nodes, pointers, {
    type: nothing,
    of: () => nothing.zero,
    add: () => nothing.zero,
    covers: () => Bool.of(1),
  });
}

export const limitedBroadcast: DirectoryScheme<"pointers"> = {
  name: "limited-broadcast",
  reads: ["pointers"],
  leastPointers: 1,
  format: ({ nodes, pointers }) => format(nodes, pointers),
};
