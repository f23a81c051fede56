/** For `vi.mock` of hdl/machine/memories: the same block RAMs, behind ports that stall at random. */

import { MEMORY_KINDS, memoryPorts } from "../../../hdl/defs/memory-port.js";
import { reg, UInt } from "../../../hdl/lang/index.js";
import { StallNoise, withStalls } from "../../../tb/benches/memory-stalls.js";

export function withStallingRams(memories: typeof import("../../../hdl/machine/memories.js")) {
  const attachBlockRams: typeof memories.attachBlockRams = (ports, node, machine) => {
    const state = reg(UInt(32), 0x2545_f491);
    const a = state.xor(state.shl(13));
    const b = a.xor(a.shr(17));
    state.set(b.xor(b.shl(5)));
    const stalling = memoryPorts((kind) => {
      const bits = state.xor(node.extend(32)).shr(StallNoise.width * MEMORY_KINDS.indexOf(kind));
      return withStalls(
        ports[`${kind}Memory`],
        StallNoise.fromBits(bits.truncate(StallNoise.width)),
      );
    });
    memories.attachBlockRams(stalling, node, machine);
  };
  return { ...memories, attachBlockRams };
}
