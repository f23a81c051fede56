/** Which addresses a machine of a given size has. */

import type { Bool, UInt } from "../lang/index.js";
import { below } from "../lib/comparisons.js";
import { HOME_SHIFT, LINE_SHIFT, SHARED_BIT } from "./address-map.js";
import { linesIn } from "./memory-port.js";
import type { Needs } from "./parameters.js";

export type AddressKeys = "nodes" | "memory.privateKiB" | "memory.sharedKiB";
export type AddressSpaceParameters = Needs<AddressKeys>;

/** Drops all other keys, so that a module that takes these does not vary with them. */
export function addressSpaceOf({ nodes, memory }: AddressSpaceParameters): AddressSpaceParameters {
  return { nodes, memory: { privateKiB: memory.privateKiB, sharedKiB: memory.sharedKiB } };
}

export class AddressSpace {
  readonly nodes: number;
  readonly privateLines: number;
  /** At each home. */
  readonly sharedLines: number;

  constructor({ nodes, memory }: AddressSpaceParameters) {
    this.nodes = nodes;
    this.privateLines = linesIn(memory.privateKiB);
    this.sharedLines = linesIn(memory.sharedKiB);
  }

  isShared(address: UInt): Bool {
    return address.bit(SHARED_BIT);
  }

  isInPrivateMemory(address: UInt): Bool {
    return below(address.slice(SHARED_BIT, LINE_SHIFT), this.privateLines);
  }

  isInSharedMemory(address: UInt): Bool {
    return this.isShared(address)
      .and(below(address.slice(SHARED_BIT - 1, HOME_SHIFT), this.nodes))
      .and(below(address.slice(HOME_SHIFT - 1, LINE_SHIFT), this.sharedLines));
  }
}
