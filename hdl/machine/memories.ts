/** A node's three memories. */

import type { MemoryLoad } from "../bridge/host-agent.js";
import type { Cmmu } from "../cmmu/cmmu.js";
import { directoryLayout } from "../cmmu/directory/layouts/index.js";
import { LINE_SHIFT, LINE_WORDS, SHARED_BASE } from "../defs/address-map.js";
import { linesIn } from "../defs/memory-port.js";
import type { MemoryPort } from "../defs/memory-port.js";
import type { MachineParameters } from "../defs/parameters.js";
import { Bool, connect, instance, typeOf, UInt, when } from "../lang/index.js";
import type { Value } from "../lang/index.js";
import { LineMemory } from "../memory/line-memory.js";
import type { MemoryKind } from "../memory/line-memory.js";

/** The host loads only a node that has been reset and halted, so it displaces no request. */
function override<V extends Value>(port: MemoryPort<V>, kind: MemoryKind, load: MemoryLoad): void {
  const { request } = port;
  const { line, contents } = request.payload;
  const type = typeOf(contents);
  const shared = load.address.bit(Math.log2(SHARED_BASE));
  const written = { private: shared.not(), shared, directory: Bool.of(0) }[kind];
  const bits = kind === "directory" ? UInt(1).zero : load.data.repeat(LINE_WORDS);
  when(load.clear.or(load.write.and(written)), () => {
    request.valid.set(1);
    request.payload.set({
      write: 1,
      line: load.address.shr(LINE_SHIFT).truncate(line.width),
      only: { valid: load.write, payload: load.words },
      contents: type.fromBits(bits.extend(type.width)),
    });
  });
}

/** The directory answers in one cycle, whatever the latency of the other two. */
export function attachMemories(cmmu: Cmmu, machine: MachineParameters, load?: MemoryLoad): void {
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
    if (load !== undefined) override(placed.port, kind, load);
  };
  attach("private", cmmu.privateMemory, linesIn(memory.privateKiB), memory.latency);
  attach("shared", cmmu.sharedMemory, linesIn(memory.sharedKiB), memory.latency);
  attach("directory", cmmu.directoryMemory, directoryLayout(machine).rows, 1);
}
