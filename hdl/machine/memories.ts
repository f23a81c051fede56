/** A node's three memories. */

import { Loader, type MemoryLoad } from "../bridge/loader.js";
import { directoryLayout } from "../cmmu/directory/layouts/index.js";
import { AddressSpace } from "../defs/address-space.js";
import { shareMemory } from "../defs/memory-arbiter.js";
import { assertMemoryRules, MEMORY_KINDS, memoryPorts } from "../defs/memory-port.js";
import type { MemoryPorts } from "../defs/memory-port.js";
import type { MachineParameters } from "../defs/parameters.js";
import { connect, instance, typeOf, wire } from "../lang/index.js";
import type { Stream, UInt, Value } from "../lang/index.js";
import { recordOf } from "../lib/index.js";
import { BlockRam } from "../memory/block-ram.js";

/** Puts a block RAM behind each port. The directory answers in one cycle, whatever the others do. */
export function attachBlockRams(ports: MemoryPorts, node: UInt, machine: MachineParameters): void {
  const { latency } = machine.memory;
  const { privateLines, sharedLines } = new AddressSpace(machine);
  const sizes = {
    private: { lines: privateLines, latency },
    shared: { lines: sharedLines, latency },
    directory: { lines: directoryLayout(machine).rows, latency: 1 },
  };
  for (const kind of MEMORY_KINDS) {
    const port = ports[`${kind}Memory`];
    const params = { kind, Port: typeOf(port), ...sizes[kind] };
    const ram = instance(BlockRam<Value>, params, `${kind}Memory`);
    ram.node.set(node);
    connect(ram.port, port);
    assertMemoryRules(`${kind}Memory`, ram.port);
  }
}

/** Gives ports on which the host's loads join a node's own requests, and go first. */
export function withLoader(ports: MemoryPorts, load: Stream<MemoryLoad>): MemoryPorts {
  const types = recordOf(MEMORY_KINDS, (kind) => typeOf(ports[`${kind}Memory`]));
  const loader = instance(Loader, types, "loader");
  connect(loader.load, load);
  return memoryPorts((kind) => {
    const joined = wire(types[kind]).named(`${kind}Port`);
    shareMemory(`${kind}LoadArbiter`, joined, [
      { port: loader[`${kind}Memory`], only: "writes" },
      { port: ports[`${kind}Memory`] },
    ]);
    return joined;
  });
}
