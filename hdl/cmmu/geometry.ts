/** The types whose widths depend on the size of the machine. */

import { HOME_SHIFT, LINE_BYTES, SHARED_BASE } from "../defs/address-map.js";
import { linesIn, SharedLine } from "../defs/memory-port.js";
import type { MachineParameters } from "../defs/parameters.js";
import { cat, countWidth, indexWidth, Struct, UInt } from "../lang/index.js";
import type { Bool, Type } from "../lang/index.js";
import { below } from "./comparisons.js";
import { Age, Opcode } from "./protocol/packets.js";

export const LINE_SHIFT = indexWidth(LINE_BYTES);
const SHARED_BIT = Math.log2(SHARED_BASE);

type UIntType = Type<UInt>;
/** A line of shared memory. `line` is its number within the home's slice. */
export type SharedAddress = Struct<{ home: UIntType; line: UIntType }>;
/** What every coherence packet has. `node` is the other party: the destination if sent, the source if received. */
export type PacketHead = Struct<{
  opcode: typeof Opcode;
  node: UIntType;
  line: UIntType;
  age: UIntType;
}>;
/** A coherence packet that may carry its line. */
export type Packet = Struct<{ head: Type<PacketHead>; contents: typeof SharedLine }>;

export class Geometry {
  readonly privateLines: number;
  readonly sharedLines: number;
  readonly NodeId: UIntType;
  /** From none to all nodes. */
  readonly NodeCount: UIntType;
  readonly Line: UIntType;
  readonly SharedAddress: Type<SharedAddress>;
  readonly PacketHead: Type<PacketHead>;
  readonly Packet: Type<Packet>;

  constructor(private readonly machine: MachineParameters) {
    this.privateLines = linesIn(machine.memory.privateKiB);
    this.sharedLines = linesIn(machine.memory.sharedKiB);
    this.NodeId = UInt(indexWidth(machine.nodes));
    this.NodeCount = UInt(countWidth(machine.nodes));
    this.Line = UInt(indexWidth(this.sharedLines));
    this.SharedAddress = Struct({ home: this.NodeId, line: this.Line });
    this.PacketHead = Struct({ opcode: Opcode, node: this.NodeId, line: this.Line, age: Age });
    this.Packet = Struct({ head: this.PacketHead, contents: SharedLine });
  }

  isShared(address: UInt): Bool {
    return address.bit(SHARED_BIT);
  }

  isInPrivateMemory(address: UInt): Bool {
    return below(address.slice(SHARED_BIT, LINE_SHIFT), this.privateLines);
  }

  isInSharedMemory(address: UInt): Bool {
    return this.isShared(address)
      .and(below(address.slice(SHARED_BIT - 1, HOME_SHIFT), this.machine.nodes))
      .and(below(address.slice(HOME_SHIFT - 1, LINE_SHIFT), this.sharedLines));
  }

  privateLine(address: UInt): UInt {
    return address.shr(LINE_SHIFT).truncate(indexWidth(this.privateLines));
  }

  sharedAddress(address: UInt): SharedAddress {
    return this.SharedAddress.of({
      home: address.shr(HOME_SHIFT).truncate(this.NodeId.width),
      line: address.shr(LINE_SHIFT).truncate(this.Line.width),
    });
  }

  /** The inverse of `sharedAddress`. */
  byteAddress(home: UInt, line: UInt): UInt {
    const offset = cat(line, UInt(LINE_SHIFT).zero).extend(HOME_SHIFT);
    return cat(UInt(1).of(1), home.extend(SHARED_BIT - HOME_SHIFT), offset);
  }
}
