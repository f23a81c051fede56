/** The tags and lines of the data cache. */

import { HOME_SHIFT } from "../../defs/address-map.js";
import type { AddressKeys } from "../../defs/address-space.js";
import type { SharedLine } from "../../defs/line.js";
import type { Needs } from "../../defs/parameters.js";
import { Bool, cat, Enum, indexWidth, Module, mux, Struct, UInt, when } from "../../lang/index.js";
import type { Type } from "../../lang/index.js";
import { Geometry } from "../geometry.js";

/** `clean` and `dirty` are both read-write. A private line is never `readOnly`. */
export const LineState = Enum("LineState", ["invalid", "readOnly", "clean", "dirty"]);

export type Tag = Struct<{ shared: Type<Bool>; high: Type<UInt> }>;
export type CacheEntry = Struct<{
  tag: Type<Tag>;
  state: typeof LineState;
  line: Type<SharedLine>;
}>;

export type ArrayParameters = Needs<AddressKeys | "cache.dataKiB">;

/** How an address divides into a tag and an index. The tag leaves out bits that no memory uses. */
export class CacheShape {
  readonly lines: number;
  readonly Index: Type<UInt>;
  readonly Tag: Type<Tag>;
  readonly Entry: Type<CacheEntry>;
  private readonly geometry: Geometry;
  private readonly tagShift: number;

  constructor(machine: ArrayParameters) {
    this.geometry = new Geometry(machine);
    const { NodeId, privateLines } = this.geometry;
    this.lines = this.geometry.line.countIn(machine.cache.dataKiB);
    this.Index = UInt(indexWidth(this.lines));
    this.tagShift = this.geometry.line.shift + this.Index.width;
    const addressBits = Math.max(
      HOME_SHIFT + NodeId.width,
      this.geometry.line.shift + indexWidth(privateLines),
    );
    this.Tag = Struct({ shared: Bool, high: UInt(addressBits - this.tagShift) });
    this.Entry = Struct({ tag: this.Tag, state: LineState, line: this.geometry.line.Shared });
  }

  index(address: UInt): UInt {
    return address.slice(this.tagShift - 1, this.geometry.line.shift);
  }

  tag(address: UInt): Tag {
    const high = address.shr(this.tagShift).truncate(this.Tag.zero.high.width);
    return this.Tag.of({ shared: this.geometry.isShared(address), high });
  }

  address(tag: Tag, index: UInt): UInt {
    return cat(tag.shared, cat(tag.high, index, UInt(this.geometry.line.shift).zero).extend(31));
  }
}

/**
 * `entry` is the one at the last cycle's `nextIndex`, with that cycle's write applied. A write goes
 * to the entry that is being shown. An uncached fill is shown for one cycle, but is not stored.
 */
export class DataArray extends Module<ArrayParameters> {
  private readonly shape = new CacheShape(this.params);

  readonly nextIndex = this.input(this.shape.Index);
  /** It equals `index`. The cache can tell that sooner than a comparison here could. */
  readonly stays = this.input(Bool);
  readonly index = this.output(this.shape.Index);
  readonly entry = this.output(this.shape.Entry);
  readonly uncached = this.output(Bool);
  readonly write = this.input(Bool);
  readonly uncachedFill = this.input(Bool);
  readonly newEntry = this.input(this.shape.Entry);

  private readonly entries = this.memory(this.shape.Entry, this.shape.lines, {
    latency: 1,
    readDuringWrite: "dontCare",
    contents: [],
  });
  private readonly shownIndex = this.reg(this.shape.Index, 0);
  private readonly written = this.reg(this.shape.Entry);
  private readonly bypassing = this.reg(Bool, 0);
  private readonly showsUncached = this.reg(Bool, 0);

  protected build(): void {
    const changes = this.write.or(this.uncachedFill).named("changes");
    when(this.write, () => this.entries.write(this.shownIndex, this.newEntry));
    this.written.set(this.newEntry);
    this.shownIndex.set(this.nextIndex);
    this.bypassing.set(changes.and(this.stays));
    this.showsUncached.set(this.uncachedFill);

    this.index.set(this.shownIndex);
    this.uncached.set(this.showsUncached);
    this.entry.set(
      mux(this.bypassing, this.written, this.entries.read(this.nextIndex).named("stored")),
    );
  }
}
