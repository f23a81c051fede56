/** Directed tests of the machine's own CMMU. They depend on its ports and the protocol alone. */

import type { MachineParameters } from "../../../../hdl/defs/parameters.js";
import { type Bench, bench } from "../../../lang/index.js";
import { upTo } from "../../words.js";
import { everyBuffer, flushes, fullBuffers, jammed, victims } from "./buffers.js";
import { lockExpiry, retries, switching, thrashing, watching } from "./contexts.js";
import { coherentDma, heldByMessage, stymied } from "./dma.js";
import { devices, directoryTrap, hostClears, localLines } from "./node.js";
import { instructions, privateLines, refusals } from "./private.js";
import { Rig } from "./rig.js";

function everyContext(rig: Rig): void {
  const { contexts } = rig.machine.cpu;
  const counts = {
    remoteMisses: 4 * contexts,
    bufferHits: 2 * contexts,
    thrashes: contexts,
    retries: 0,
    localMisses: 0,
  };
  rig.counting(counts, () => {
    for (const context of upTo(contexts)) {
      for (const test of [switching, thrashing, watching]) test(rig, context);
    }
  });
}

/** Each leaves no remote line in the cache, and nothing under way. */
const WITH_OTHER_NODES = [
  everyContext,
  lockExpiry,
  retries,
  flushes,
  victims,
  fullBuffers,
  everyBuffer,
  jammed,
];

export function directedCmmuBench(machine: MachineParameters): Bench {
  return bench("cmmu-directed", (t) => {
    const rig = new Rig(t, machine);
    const tests = [
      ...[privateLines, instructions, refusals, devices],
      ...(machine.nodes > 1 ? WITH_OTHER_NODES : []),
      ...[localLines, directoryTrap, coherentDma, heldByMessage, stymied, hostClears],
    ];
    for (const test of tests) {
      test(rig);
      rig.quiet();
    }
  });
}
