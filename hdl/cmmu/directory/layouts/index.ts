/** The layout that a config asks for, and the memory that it needs. */

import { linesIn, MemoryPort } from "../../../defs/memory-port.js";
import type { MachineParameters } from "../../../defs/parameters.js";
import { Struct, UInt } from "../../../lang/index.js";
import type { Type } from "../../../lang/index.js";
import { sharerFormat } from "../schemes/index.js";
import { Meta } from "../sharer-store.js";
import type { Entry, Layout } from "./layout.js";
import { perLine } from "./per-line.js";
import { pooled } from "./pooled.js";
import { sparse } from "./sparse.js";

export function directoryLayout(machine: MachineParameters): Layout {
  const { nodes, cache, memory, directory } = machine;
  const Entry: Type<Entry> = Struct({
    meta: Meta(machine),
    sharers: UInt(sharerFormat(machine).Sharers.width),
  });
  const lines = linesIn(memory.sharedKiB);
  if (directory.scheme === "associative")
    return pooled(Entry, nodes, lines, linesIn(cache.dataKiB));
  return directory.sparse.entries === 0
    ? perLine(Entry, lines)
    : sparse(Entry, lines, directory.sparse);
}

function rowWidth({ bits }: Layout): number {
  return Object.values(bits).reduce((sum, width) => sum + width);
}

export function DirectoryPort(machine: MachineParameters): Type<MemoryPort<UInt>> {
  const layout = directoryLayout(machine);
  return MemoryPort(UInt(rowWidth(layout)), layout.rows);
}

export type DirectoryBits = Readonly<Record<keyof Layout["bits"] | "total", number>>;

/** The bits of one home's directory memory. */
export function directoryBits(machine: MachineParameters): DirectoryBits {
  const layout = directoryLayout(machine);
  const { rows, bits } = layout;
  return {
    sharers: rows * bits.sharers,
    protocol: rows * bits.protocol,
    tags: rows * bits.tags,
    replacement: rows * bits.replacement,
    total: rows * rowWidth(layout),
  };
}
