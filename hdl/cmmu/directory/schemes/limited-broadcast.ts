/** A few pointers. After one reader more, a write invalidates every node (Dir-i-B). */

import { Bool, UInt } from "../../../lang/index.js";
import type { SharerFormat } from "./format.js";
import { summarised } from "./summarised.js";

export function limitedBroadcast(nodes: number, pointers: number): SharerFormat {
  const nothing = UInt(0);
  return summarised(nodes, pointers, {
    type: nothing,
    of: () => nothing.zero,
    add: () => nothing.zero,
    covers: () => Bool.of(1),
  });
}
