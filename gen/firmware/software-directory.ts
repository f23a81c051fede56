/** How much private memory the runtime's half of the LimitLESS directory gets. */

import { usesSoftware } from "../../hdl/cmmu/directory/sharer-store.js";
import { WORD_BYTES } from "../../hdl/defs/address-map.js";
import { LineShape } from "../../hdl/defs/line.js";
import type { MachineParameters } from "../../hdl/defs/parameters.js";

/** A record's link, line and handler come before its sharers. */
const HEADER_WORDS = 3;
const SHARE_OF_PRIVATE_MEMORY = 1 / 16;

/** Enough for every line, if private memory can spare it. Further lines fall back on broadcast. */
export function directoryBytes(machine: MachineParameters): number {
  if (!usesSoftware(machine)) return 0;
  const { nodes, memory } = machine;
  const recordBytes = WORD_BYTES * (HEADER_WORDS + Math.ceil(nodes / 32));
  const spare = memory.privateKiB * 1024 * SHARE_OF_PRIVATE_MEMORY;
  return Math.min(spare, recordBytes * new LineShape(machine).countIn(memory.sharedKiB));
}
