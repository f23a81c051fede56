/** Translates instruction fetches, from a tiny TLB of its own. */

import { FetchPort } from "../defs/processor-ports.js";
import { FetchPage, onPage, PageNumber, pageOf } from "../defs/translation.js";
import { all, Bool, fromBools, Module, mux, Struct, UInt, Valid, when } from "../lang/index.js";
import { allClear } from "../lib/comparisons.js";
import { mergeOneHot } from "../lib/one-hot.js";
import { allows, Intent } from "./protection.js";
import { isUnmapped, Mapping } from "./tlb.js";

const ENTRIES = 4;

/** What the main TLB has for a page. A miss gives zero, which is an invalid mapping. */
export const FetchRefill = Struct({ page: PageNumber, mapping: Mapping });

/** An entry also remembers that a page may not be fetched from, so that the fetch can fault. */
const Entry = Struct({
  valid: Bool,
  virtual: PageNumber,
  physical: PageNumber,
  forUser: Bool,
  forSupervisor: Bool,
});

/**
 * The cache is indexed as if the page's colour changed as the last one's did, and gets its tag a
 * cycle later. So a hit costs nothing, and a wrong guess a cycle, in which the processor asks again.
 */
export class FetchTranslator extends Module<{ colourBits: number }> {
  readonly processor = this.input(FetchPort);
  readonly cache = this.output(FetchPort);
  readonly page = this.output(FetchPage);
  readonly enabled = this.input(Bool);
  readonly forget = this.input(Bool);
  /** The page that the main TLB should look up, and in some later cycle what it found for a page. */
  readonly wanted = this.output(Valid(PageNumber));
  readonly found = this.input(Valid(FetchRefill));

  private readonly entries = Array.from({ length: ENTRIES }, () => this.reg(Entry, Entry.zero));
  private readonly oldest = this.reg(UInt(ENTRIES), 1);
  private readonly asked = this.reg(PageNumber, 0);
  private readonly supervisor = this.reg(Bool, 1);
  private readonly recolouring = this.reg(UInt(this.params.colourBits), 0);

  protected build(): void {
    const { processor, cache, entries, asked, supervisor, recolouring } = this;
    const matches = fromBools(
      entries.map(({ valid, virtual }) => valid.and(virtual.eq(asked))),
    ).named("matches");
    const entry = mergeOneHot(matches, entries);
    const translated = this.enabled.and(isUnmapped(asked).not()).named("translated");
    const known = translated.implies(matches.orReduce()).named("known");
    const allowed = mux(
      translated,
      mux(supervisor, entry.forSupervisor, entry.forUser),
      this.enabled.implies(supervisor),
    ).named("allowed");
    const physical = mux(translated, entry.physical, asked).named("physical");
    const needed = physical.xor(asked).truncate(recolouring.width).named("needed");
    const guess = mux(known, needed, recolouring).named("guess");

    asked.set(pageOf(processor.address));
    supervisor.set(processor.supervisor);
    recolouring.set(guess);
    cache.address.set(
      onPage(pageOf(processor.address).xor(guess.extend(PageNumber.width)), processor.address),
    );
    cache.supervisor.set(processor.supervisor);
    this.page.set({ valid: all(known, allowed, needed.eq(recolouring)), payload: physical });
    processor.done.set(cache.done);
    processor.fault.set(cache.fault.or(known.and(allowed.not())));
    processor.instruction.set(cache.instruction);

    // It steers a whole page number, so a carry chain keeps it from being copied for each bit.
    const wants = allClear(matches, translated, this.found.valid.not()).named("wants");
    this.wanted.set({ valid: wants, payload: asked });
    this.refill();
  }

  private refill(): void {
    const { entries, oldest } = this;
    const { page, mapping } = this.found.payload;
    const mayRead = (supervisor: 0 | 1): Bool =>
      allows(mapping.protection, Intent.zero.with({ supervisor }));
    const entry = Entry.of({
      valid: 1,
      virtual: page,
      physical: mapping.page,
      forUser: mayRead(0),
      forSupervisor: mayRead(1),
    });
    when(this.found.valid, () => {
      oldest.set(oldest.shl(1).or(oldest.shr(ENTRIES - 1)));
      entries.forEach((each, i) => when(oldest.bit(i), () => each.set(entry)));
    });
    when(this.forget, () => entries.forEach(({ valid }) => valid.set(0)));
  }
}
