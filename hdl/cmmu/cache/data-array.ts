/** The tags and lines of the data cache. */

import type { Needs } from "../../defs/parameters.js";
import { Word } from "../../defs/processor-ports.js";
import {
  all,
  assert,
  Bool,
  fromBools,
  memory,
  instance,
  Module,
  mux,
  reg,
  select,
  Struct,
  UInt,
  Valid,
  when,
} from "../../lang/index.js";
import type { Type, Value, ValueOf } from "../../lang/index.js";
import { same } from "../../lib/comparisons.js";
import { gate } from "../../lib/index.js";
import { atMostOne, mergeOneHot } from "../../lib/one-hot.js";
import { schemeOf } from "../directory/schemes/index.js";
import { ArrayState } from "./line-state.js";
import { CacheShape, type ShapeParameters, type Tag } from "./shape.js";
import { WayOrder } from "./way-order.js";

/** The way that a command concerns: the one that has its line, or else the one that would take it. */
export const Place = Struct({
  resident: Bool,
  state: ArrayState,
  /** Of the line that is there. */
  address: Word,
  /** The associative scheme's home would take a read of the command's line as the end of this one. */
  conflicts: Bool,
});
export type Place = ValueOf<typeof Place>;

/** A change to the way that has hit, or to the command's place. */
export const ArrayWrite = Valid(
  Struct({
    state: ArrayState,
    /** The way also takes `newLine`. */
    line: Bool,
    /** All this is shown for one cycle, but is not stored. */
    uncached: Bool,
    everyWay: Bool,
  }),
);
export type ArrayWrite = ValueOf<typeof ArrayWrite>;
export const NO_CHANGE = ArrayWrite.zero.payload;

export type ArrayParameters = ShapeParameters & Needs<"directory.scheme">;

type Entry = Struct<{ tag: Type<Tag>; state: typeof ArrayState }>;

/**
 * It shows the set at the last cycle's `nextIndex`, with that cycle's write applied. The set is
 * compared both with the processor's address, which comes late, and with the command's.
 */
export class DataArray extends Module<ArrayParameters> {
  private readonly shape = new CacheShape(this.params);
  private readonly Line = this.shape.geometry.line.Shared;
  private readonly Entry: Type<Entry> = Struct({ tag: this.shape.Tag, state: ArrayState });

  readonly nextIndex = this.input(this.shape.Index);
  /** It equals `index`. The cache can tell that sooner than a comparison here could. */
  readonly stays = this.input(Bool);
  readonly index = this.output(this.shape.Index);

  readonly accessAddress = this.input(Word);
  /** The state of the way with that tag. */
  readonly found = this.output(Valid(ArrayState));
  readonly hit = this.input(Bool);
  /** While it is valid, `line` and `write` are for the place. */
  readonly commandAddress = this.input(Valid(Word));
  readonly place = this.output(Place);

  readonly line = this.output(this.Line);
  readonly write = this.input(ArrayWrite);
  readonly newLine = this.input(this.Line);
  /** The last cycle's write was uncached. The place is the way that shows it. */
  readonly uncached = this.output(Bool);

  private readonly shownIndex = this.reg(this.shape.Index, 0);
  private readonly stayed = this.reg(Bool, 0);
  private readonly showsUncached = this.reg(Bool, 0);
  private readonly writtenWays = this.wire(UInt(this.shape.ways));

  protected build(): void {
    const { shape, write, commandAddress } = this;
    const newEntry = this.wire(this.Entry).named("newEntry");
    const entries = this.store("tags", this.Entry, newEntry, write.valid);
    const lines = this.store("lines", this.Line, this.newLine, write.valid.and(write.payload.line));
    this.shownIndex.set(this.nextIndex);
    this.stayed.set(this.stays);
    this.index.set(this.shownIndex);
    this.showsUncached.set(write.valid.and(write.payload.uncached));
    this.uncached.set(this.showsUncached);

    const matching = this.matches(entries, this.accessAddress).named("matching");
    const resident = this.matches(entries, commandAddress.payload).named("resident");
    const conflicting = this.conflicts(entries).named("conflicting");
    const placed = this.placeOf(entries, matching, resident, conflicting);
    const chosen = mux(commandAddress.valid, placed, matching).named("chosen");
    const ofWay = <V extends Value & { asUInt(): UInt }>(way: UInt, items: readonly V[]): V =>
      shape.ways === 1 ? items[0] : mergeOneHot(way, items);

    const { tag, state } = ofWay(placed, entries);
    this.found.set({ valid: matching.orReduce(), payload: ofWay(matching, entries).state });
    this.place.set({
      resident: resident.orReduce(),
      state,
      address: shape.address(tag, this.shownIndex),
      conflicts: conflicting.and(placed).orReduce(),
    });
    this.line.set(ofWay(chosen, lines));

    const everyWay = UInt(shape.ways).zero.not();
    this.writtenWays.set(
      shape.ways === 1 ? everyWay : mux(write.payload.everyWay, everyWay, chosen),
    );
    // The only other line that a command leaves in its place is a private one, written back.
    const retags = commandAddress.valid.and(state.eq("dirty").implies(tag.shared)).named("retags");
    newEntry.set({
      tag: mux(retags, shape.tag(commandAddress.payload), ofWay(chosen, entries).tag),
      state: write.payload.state,
    });
    assert(atMostOne(matching), "a line is in two ways");
  }

  /** A memory for each way, and one register that passes a write on to the next cycle's read. */
  private store<V extends Value>(name: string, type: Type<V>, next: V, enabled: Bool): V[] {
    const { sets, ways } = this.shape;
    const written = reg(type).named(`${name}Written`);
    const bypassed = reg(UInt(ways), 0).named(`${name}Bypassed`);
    const changed = gate(this.writtenWays, enabled).named(`${name}Changed`);
    written.set(next);
    bypassed.set(changed);
    return changed.toBools().map((changes, way) => {
      const options = { latency: 1, readDuringWrite: "dontCare", contents: [] } as const;
      const stored = memory(type, sets, options).named(`${name}${way}`);
      when(changes.and(this.write.payload.uncached.not()), () =>
        stored.write(this.shownIndex, next),
      );
      return mux(bypassed.bit(way).and(this.stayed), written, stored.read(this.nextIndex)).named(
        `${name}Shown${way}`,
      );
    });
  }

  private matches(entries: readonly Entry[], address: UInt): UInt {
    const wanted = this.shape.tag(address).asUInt();
    return fromBools(
      entries.map(({ tag, state }) => same(tag.asUInt(), wanted, state.ne("absent"))),
    );
  }

  /** The read-only lines that the directory keeps in the same row as the command's. */
  private conflicts(entries: readonly Entry[]): UInt {
    const { shape } = this;
    if (schemeOf(this.params).cacheDropsConflicts !== true) return UInt(shape.ways).zero;
    const wanted = this.commandAddress.payload;
    const rowBits = Math.log2(this.params.cache.dataKiB * 1024);
    const row = (address: UInt): UInt => address.slice(rowBits - 1, shape.geometry.line.shift);
    const { shared, home } = shape.tag(wanted);
    return fromBools(
      entries.map(({ tag, state }) => {
        const address = shape.address(tag, this.shownIndex);
        return all(
          state.eq("readOnly"),
          shared.and(tag.home.eq(home)),
          row(address).eq(row(wanted)),
        );
      }),
    );
  }

  private placeOf(
    entries: readonly Entry[],
    matching: UInt,
    resident: UInt,
    conflicting: UInt,
  ): UInt {
    const { sets, ways } = this.shape;
    if (ways === 1) return UInt(1).of(1);
    const order = instance(WayOrder, { sets, ways }, "order");
    const last = reg(UInt(ways), 0).named("lastWritten");
    order.nextIndex.set(this.nextIndex);
    order.empty.set(fromBools(entries.map(({ state }) => state.eq("absent"))));
    order.used.set(gate(matching, this.hit.and(this.showsUncached.not())));
    last.set(this.writtenWays);
    return select(
      [
        [this.showsUncached, last],
        [resident.orReduce(), resident],
        [conflicting.orReduce(), conflicting],
      ],
      order.victim,
    ).named("placed");
  }
}
