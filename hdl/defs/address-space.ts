/** Which addresses a machine of a given size has. */

import type { Bool, Type, UInt } from "../lang/index.js";
import { below } from "../lib/comparisons.js";
import { HOME_SHIFT, SHARED_BIT } from "./address-map.js";
import { LineShape, type SharedLine } from "./line.js";
import { MemoryPort } from "./memory-port.js";
import { type Needs, setting } from "./parameters.js";

export type AddressKeys = "nodes" | "memory.privateKiB" | "memory.sharedKiB" | "cache.lineBytes";
export type AddressSpaceParameters = Needs<AddressKeys>;

/** Drops all other keys, so that a module that takes these does not vary with them. */
export function addressSpaceOf(machine: AddressSpaceParameters): AddressSpaceParameters {
  const { privateKiB, sharedKiB } = machine.memory;
  const cache = { lineBytes: setting(machine, "cache.lineBytes") };
  return { nodes: machine.nodes, memory: { privateKiB, sharedKiB }, cache };
}

export class AddressSpace {
  readonly nodes: number;
  readonly line: LineShape;
  readonly privateLines: number;
  /** At each home. */
  readonly sharedLines: number;
  readonly PrivatePort: Type<MemoryPort<UInt>>;
  readonly SharedPort: Type<MemoryPort<SharedLine>>;

  constructor(machine: AddressSpaceParameters) {
    const line = (this.line = new LineShape(machine));
    this.nodes = machine.nodes;
    this.privateLines = line.countIn(machine.memory.privateKiB);
    this.sharedLines = line.countIn(machine.memory.sharedKiB);
    this.PrivatePort = MemoryPort(line.Data, this.privateLines, line);
    this.SharedPort = MemoryPort(line.Shared, this.sharedLines, line);
  }

  isShared(address: UInt): Bool {
    return address.bit(SHARED_BIT);
  }

  isInPrivateMemory(address: UInt): Bool {
    return below(address.slice(SHARED_BIT, this.line.shift), this.privateLines);
  }

  isInSharedMemory(address: UInt): Bool {
    return this.isShared(address)
      .and(below(address.slice(SHARED_BIT - 1, HOME_SHIFT), this.nodes))
      .and(below(address.slice(HOME_SHIFT - 1, this.line.shift), this.sharedLines));
  }
}
