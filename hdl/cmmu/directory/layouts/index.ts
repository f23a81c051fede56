/** The layout that a config asks for, and the memory that it needs. */

import type { AddressKeys } from "../../../defs/address-space.js";
import { LineShape } from "../../../defs/line.js";
import { MemoryPort } from "../../../defs/memory-port.js";
import type { Needs } from "../../../defs/parameters.js";
import { Struct, UInt } from "../../../lang/index.js";
import type { Type } from "../../../lang/index.js";
import { schemeOf, sharerFormat } from "../schemes/index.js";
import { Meta } from "../sharer-store.js";
import type { Entry, Layout } from "./layout.js";
import { perLine } from "./per-line.js";
import { sparse } from "./sparse.js";

export type StoreParameters = Needs<AddressKeys | "cache.dataKiB" | "directory">;

export function directoryLayout(machine: StoreParameters): Layout {
  const { memory, directory } = machine;
  const Entry: Type<Entry> = Struct({
    meta: Meta(machine),
    sharers: UInt(sharerFormat(machine).Sharers.width),
  });
  const own = schemeOf(machine).layout?.(Entry, machine);
  if (own) return own;
  const lines = new LineShape(machine).countIn(memory.sharedKiB);
  return directory.sparse.entries === 0
    ? perLine(Entry, lines)
    : sparse(Entry, lines, directory.sparse);
}

function rowWidth({ bits }: Layout): number {
  return Object.values(bits).reduce((sum, width) => sum + width);
}

export function DirectoryPort(machine: StoreParameters): Type<MemoryPort<UInt>> {
  const layout = directoryLayout(machine);
  return MemoryPort(UInt(rowWidth(layout)), layout.rows, new LineShape(machine));
}

export type DirectoryBits = Readonly<Record<keyof Layout["bits"] | "total", number>>;

/** The bits of one home's directory memory. */
export function directoryBits(machine: StoreParameters): DirectoryBits {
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
