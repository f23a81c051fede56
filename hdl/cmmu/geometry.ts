/** The types whose widths depend on the size of the machine. */

import { HOME_SHIFT, SHARED_BIT } from "../defs/address-map.js";
import { AddressSpace, type AddressSpaceParameters } from "../defs/address-space.js";
import type { SharedLine } from "../defs/line.js";
import { cat, countWidth, indexWidth, Struct, type Type, UInt } from "../lang/index.js";
import { Age, Opcode } from "./protocol/packets.js";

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
export type Packet = Struct<{ head: Type<PacketHead>; contents: Type<SharedLine> }>;

export class Geometry extends AddressSpace {
  readonly NodeId: UIntType;
  /** From none to all nodes. */
  readonly NodeCount: UIntType;
  readonly Line: UIntType;
  readonly SharedAddress: Type<SharedAddress>;
  readonly PacketHead: Type<PacketHead>;
  readonly Packet: Type<Packet>;

  constructor(machine: AddressSpaceParameters) {
    super(machine);
    this.NodeId = UInt(indexWidth(machine.nodes));
    this.NodeCount = UInt(countWidth(machine.nodes));
    this.Line = UInt(indexWidth(this.sharedLines));
    this.SharedAddress = Struct({ home: this.NodeId, line: this.Line });
    this.PacketHead = Struct({ opcode: Opcode, node: this.NodeId, line: this.Line, age: Age });
    this.Packet = Struct({ head: this.PacketHead, contents: this.line.Shared });
  }

  privateLine(address: UInt): UInt {
    return address.shr(this.line.shift).truncate(indexWidth(this.privateLines));
  }

  sharedAddress(address: UInt): SharedAddress {
    return this.SharedAddress.of({
      home: address.shr(HOME_SHIFT).truncate(this.NodeId.width),
      line: address.shr(this.line.shift).truncate(this.Line.width),
    });
  }

  /** The inverse of `sharedAddress`. */
  byteAddress(home: UInt, line: UInt): UInt {
    const offset = cat(line, UInt(this.line.shift).zero).extend(HOME_SHIFT);
    return cat(UInt(1).of(1), home.extend(SHARED_BIT - HOME_SHIFT), offset);
  }
}
