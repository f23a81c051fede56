/** How an address divides into the data cache's tag and index. */

import { HOME_SHIFT, SHARED_BIT } from "../../defs/address-map.js";
import type { AddressKeys } from "../../defs/address-space.js";
import { type Needs, setting } from "../../defs/parameters.js";
import { Bool, cat, indexWidth, Struct, UInt } from "../../lang/index.js";
import type { Type } from "../../lang/index.js";
import { Geometry } from "../geometry.js";

export type Tag = Struct<{ shared: Type<Bool>; home: Type<UInt>; high: Type<UInt> }>;

export type ShapeParameters = Needs<AddressKeys | "cache.dataKiB" | "cache.ways">;

/** The tag leaves out bits that no memory uses. A large private memory reaches into `home`. */
export class CacheShape {
  readonly geometry: Geometry;
  readonly ways: number;
  readonly sets: number;
  readonly Index: Type<UInt>;
  readonly Tag: Type<Tag>;
  private readonly tagShift: number;

  constructor(machine: ShapeParameters) {
    const { NodeId, privateLines, sharedLines, line } = (this.geometry = new Geometry(machine));
    this.ways = setting(machine, "cache.ways");
    this.sets = line.countIn(machine.cache.dataKiB) / this.ways;
    this.Index = UInt(indexWidth(this.sets));
    this.tagShift = line.shift + this.Index.width;
    const bits = line.shift + indexWidth(Math.max(privateLines, sharedLines));
    this.Tag = Struct({
      shared: Bool,
      home: UInt(Math.max(NodeId.width, bits - HOME_SHIFT)),
      high: UInt(Math.max(0, Math.min(bits, HOME_SHIFT) - this.tagShift)),
    });
  }

  index(address: UInt): UInt {
    return address.slice(this.tagShift - 1, this.geometry.line.shift);
  }

  tag(address: UInt): Tag {
    const { home, high } = this.Tag.zero;
    return this.Tag.of({
      shared: this.geometry.isShared(address),
      home: address.shr(HOME_SHIFT).truncate(home.width),
      high: address.shr(this.tagShift).truncate(high.width),
    });
  }

  address({ shared, home, high }: Tag, index: UInt): UInt {
    const inSlice = cat(high, index, UInt(this.geometry.line.shift).zero).extend(HOME_SHIFT);
    return cat(shared, cat(home, inSlice).extend(SHARED_BIT));
  }
}
