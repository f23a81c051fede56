/** A node's three memories. */

import type { Cmmu } from "../cmmu/cmmu.js";
import { directoryLayout } from "../cmmu/directory/layouts/index.js";
import { linesIn } from "../defs/memory-port.js";
import type { MemoryPort } from "../defs/memory-port.js";
import type { MachineParameters } from "../defs/parameters.js";
import { connect, instance, typeOf } from "../lang/index.js";
import type { Value } from "../lang/index.js";
import { LineMemory } from "./line-memory.js";
import type { MemoryKind } from "./line-memory.js";

/** The directory answers in one cycle, whatever the latency of the other two. */
export function attachMemories(cmmu: Cmmu, machine: MachineParameters): void {
  const { memory } = machine;
  const attach = <V extends Value>(
    kind: MemoryKind,
    port: MemoryPort<V>,
    lines: number,
    latency: number,
  ): void => {
    const params = {
      kind,
      contents: typeOf(port.response.payload),
      lines,
      latency,
    };
    const placed = instance(LineMemory<V>, params, `${kind}Memory`);
    placed.node.set(cmmu.node);
    connect(placed.port, port);
  };
  attach("private", cmmu.privateMemory, linesIn(memory.privateKiB), memory.latency);
  attach("shared", cmmu.sharedMemory, linesIn(memory.sharedKiB), memory.latency);
  attach("directory", cmmu.directoryMemory, directoryLayout(machine).rows, 1);
}
