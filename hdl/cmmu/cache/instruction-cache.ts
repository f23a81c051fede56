/** The instruction cache. */

import type { AddressKeys } from "../../defs/address-space.js";
import { wordsOf } from "../../defs/line.js";
import { WHOLE_LINE } from "../../defs/memory-port.js";
import { type Needs, setting } from "../../defs/parameters.js";
import { FetchPort, Word } from "../../defs/processor-ports.js";
import { FetchPage, PAGE_SHIFT } from "../../defs/translation.js";
import {
  all,
  Bool,
  cat,
  choose,
  Enum,
  fromBools,
  indexWidth,
  instance,
  Module,
  mux,
  stateMachine,
  Stream,
  Struct,
  UInt,
  when,
} from "../../lang/index.js";
import { chooseOneHot, gate } from "../../lib/index.js";
import { Geometry } from "../geometry.js";
import { WayOrder } from "./way-order.js";

export type InstructionCacheParameters = Needs<
  AddressKeys | "cache.instructionKiB" | "cache.ways" | "ucu.enabled"
>;

const State = Enum("FillState", ["idle", "requesting", "waiting"]);

/**
 * For private memory only; any other fetch faults. It goes on serving hits during a
 * fill. It does not see stores until they are flushed.
 */
export class InstructionCache extends Module<InstructionCacheParameters> {
  private readonly geometry = new Geometry(this.params);
  private readonly ways = setting(this.params, "cache.ways");
  private readonly sets = this.geometry.line.countIn(this.params.cache.instructionKiB) / this.ways;
  private readonly indexBits = indexWidth(this.sets);
  private readonly Line = UInt(indexWidth(this.geometry.privateLines));
  private readonly Entry = Struct({
    valid: Bool,
    tag: UInt(Math.max(0, this.Line.width - this.indexBits)),
    data: this.geometry.line.Data,
  });

  readonly processor = this.input(FetchPort);
  readonly page = this.input(FetchPage);
  readonly privateMemory = this.output(this.geometry.PrivatePort);
  /** Empties the set of this address. */
  readonly flush = this.input(Stream(Word));
  readonly missed = this.output(Bool);
  /** No fill starts, because the host may be loading a program. */
  readonly halt = this.input(Bool);

  private readonly entries = Array.from({ length: this.ways }, () =>
    this.memory(this.Entry, this.sets, { latency: 1, readDuringWrite: "dontCare", contents: [] }),
  );
  private readonly offset = this.reg(UInt(PAGE_SHIFT), 0);
  /** The set that was read is not to be trusted, as after reset or any write. */
  private readonly stale = this.reg(Bool, 1);
  private readonly state = this.reg(State, "idle");
  private readonly filling = this.reg(this.Line, 0);

  protected build(): void {
    const { processor, geometry, page, state, flush } = this;
    const address = cat(page.payload, this.offset);
    const translated = page.valid;
    const { request, response } = this.privateMemory;
    const nextIndex = this.index(geometry.privateLine(processor.address));
    const set = this.entries.map((way, i) => way.read(nextIndex).named(`entry${i}`));
    const line = geometry.privateLine(address);
    const mapped = geometry.isInPrivateMemory(address).named("mapped");
    const looked = all(translated, mapped, this.stale.not()).named("looked");
    const matching = fromBools(
      set.map(({ valid, tag }) => valid.and(tag.eq(this.tag(line)))),
    ).named("matching");
    const present = matching.orReduce().named("present");
    const entry = chooseOneHot(matching, set);
    this.offset.set(processor.address.truncate(PAGE_SHIFT));
    processor.done.set(looked.and(present));
    processor.fault.set(translated.and(mapped.not()));
    processor.instruction.set(choose(geometry.line.wordNumber(address), wordsOf(entry.data)));

    // A flush waits for a fill, whose data may be older than the store that is being flushed.
    flush.ready.set(state.eq("idle"));
    this.missed.set(all(flush.ready, looked, present.not(), this.halt.not()));
    request.valid.set(state.eq("requesting"));
    request.payload.set({ write: 0, line: this.filling, only: WHOLE_LINE, contents: 0 });
    response.ready.set(1);
    stateMachine(state, {
      idle: () => {
        this.filling.set(line);
        when(this.missed, () => state.set("requesting"));
      },
      requesting: () => when(request.ready, () => state.set("waiting")),
      waiting: () => when(response.valid, () => state.set("idle")),
    });

    const writes = response.valid.or(flush.fire).named("writes");
    const index = this.index(
      mux(response.valid, this.filling, geometry.privateLine(flush.payload)),
    );
    const empty = fromBools(set.map(({ valid }) => valid.not()));
    const filled = this.wayToFill(nextIndex, empty, gate(matching, looked));
    const written = { valid: response.valid, tag: this.tag(this.filling), data: response.payload };
    this.entries.forEach((way, i) =>
      when(flush.fire.or(response.valid.and(filled.bit(i))), () => way.write(index, written)),
    );
    this.stale.set(writes);
  }

  /** It is chosen at the miss, and counts as used from then. */
  private wayToFill(nextIndex: UInt, empty: UInt, hit: UInt): UInt {
    const { sets, ways } = this;
    if (ways === 1) return UInt(1).of(1);
    const order = instance(WayOrder, { sets, ways }, "order");
    const way = this.reg(UInt(ways), 0).named("fillingWay");
    order.nextIndex.set(nextIndex);
    order.empty.set(empty);
    order.used.set(mux(this.missed, order.victim, hit));
    when(this.missed, () => way.set(order.victim));
    return way;
  }

  private index(line: UInt): UInt {
    return line.resize(this.indexBits);
  }

  private tag(line: UInt): UInt {
    return line.shr(this.indexBits).truncate(this.Entry.zero.tag.width);
  }
}
