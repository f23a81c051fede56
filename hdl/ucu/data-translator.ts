/** Translates loads and stores. */

import { isPrefetch, namesMemory, needsWriting } from "../defs/access-kinds.js";
import { WORD_BYTES } from "../defs/address-map.js";
import { ASI, PHYSICAL_ALIAS } from "../defs/asi.js";
import { blockWords } from "../defs/messages.js";
import type { UcuParameters } from "../defs/parameters.js";
import { DataPort, TrapType } from "../defs/processor-ports.js";
import { onPage, PAGE_BYTES, PAGE_SHIFT, PageNumber, pageOf } from "../defs/translation.js";
import { TRAP } from "../defs/traps.js";
import {
  all,
  any,
  Bool,
  cat,
  connect,
  indexWidth,
  Module,
  mux,
  select,
  UInt,
  Valid,
} from "../lang/index.js";
import { gate } from "../lib/index.js";
import { colourBits } from "./colour.js";
import { FetchRefill } from "./fetch-translator.js";
import { Intent } from "./protection.js";
import { TlbRegisters } from "./tlb-registers.js";
import { ContextId, isUnmapped, Tlb } from "./tlb.js";

const PAGE_WORDS = PAGE_BYTES / WORD_BYTES;

/** What translation makes of the request. While it is unknown, it neither passes nor fails. */
interface Verdict {
  readonly physical: UInt;
  readonly passes: Bool;
  readonly fails: Bool;
  readonly misses: Bool;
}

/**
 * The TLB is read with the address of the cycle before, just as the cache is, so a hit costs
 * nothing. An access waits a cycle if its page changes colour, or if a fetch had the TLB.
 */
export class DataTranslator extends Module<UcuParameters & { wayKiB: number }> {
  readonly processor = this.input(DataPort);
  readonly cache = this.output(DataPort);
  readonly leavesPage = this.output(Bool);
  readonly enabled = this.output(Bool);
  readonly contextId = this.output(ContextId);
  /** A translation may change at the end of this cycle. */
  readonly changes = this.output(Bool);
  readonly fetchWants = this.input(Valid(PageNumber));
  readonly fetchFinds = this.output(Valid(FetchRefill));

  private readonly tlb = this.instance(Tlb, this.params);
  private readonly registers = this.instance(TlbRegisters, { tlbColumns: this.params.tlbColumns });
  private readonly stolenByFetch = this.reg(Bool, 0);
  /** The TLB's outputs are for the request. */
  private readonly fresh = this.reg(Bool, 0);
  /** The colour by which the cache was indexed for this cycle. */
  private readonly indexed = this.reg(UInt(colourBits(this.params.wayKiB)), 0);

  private readonly request = this.processor.request.payload;
  private readonly describesDma = this.request.asi.is(ASI.gather, ASI.scatter);
  private readonly probesDma = this.request.asi.is(ASI.dmaReadProbe, ASI.dmaWriteProbe);

  protected build(): void {
    this.connectRegisters();
    const verdict = this.translate();
    this.route(verdict);
    this.lookAhead(verdict.physical);
  }

  private connectRegisters(): void {
    const { registers, tlb } = this;
    registers.bus.request.set(this.processor.request);
    registers.found.set({ valid: this.fresh, payload: tlb.found });
    tlb.contextId.set(registers.contextId);
    tlb.column.set(registers.column);
    tlb.inspects.set(registers.inspects.and(this.fresh));
    tlb.write.set(registers.write);
    this.enabled.set(registers.enabled);
    this.contextId.set(registers.contextId);
    this.changes.set(registers.changes);
  }

  private translate(): Verdict {
    const { request, tlb, fresh, describesDma } = this;
    const { asi, address, supervisor } = request;
    const { valid } = this.processor.request;
    const { hit, mapping } = tlb.found;
    const dma = describesDma.or(this.probesDma).named("dma");
    const writes = mux(dma, asi.is(ASI.scatter, ASI.dmaWriteProbe), needsWriting(request));
    const intent = Intent.of({ supervisor, writes, dma });
    const checked = this.enabled.and(namesMemory(asi).or(dma)).named("checked");
    const translated = checked.and(isUnmapped(pageOf(address)).not()).named("translated");
    const known = valid.and(translated.implies(fresh)).named("known");
    const allowed = mux(translated, tlb.allows, checked.implies(supervisor)).named("allowed");
    const page = mux(translated.and(fresh), mapping.page, pageOf(address));
    const fails = known.and(allowed.not()).named("fails");
    this.leavesPage.set(translated.and(this.overruns()));
    tlb.intent.set(intent);
    this.registers.failure.set({
      valid: fails.and(isPrefetch(asi).not()),
      payload: { unmapped: translated.not(), hit, protection: mapping.protection, intent },
    });
    return {
      physical: onPage(page, address).named("physical"),
      passes: known.and(allowed).named("passes"),
      fails,
      misses: translated.and(hit.not()),
    };
  }

  private overruns(): Bool {
    const { address, asi, data } = this.request;
    const words = blockWords(asi, data);
    const Room = UInt(indexWidth(PAGE_WORDS) + 1);
    const room = Room.of(PAGE_WORDS).sub(address.slice(PAGE_SHIFT - 1, 2).extend(Room.width));
    return words.shr(Room.width).orReduce().or(words.truncate(Room.width).gt(room));
  }

  /** An access goes to the CMMU, is answered here, or waits. */
  private route({ physical, passes, fails, misses }: Verdict): void {
    const { processor, cache, registers } = this;
    const { asi } = this.request;
    registers.physical.set({ valid: passes, payload: physical });
    const { claimed, response: own } = registers.bus.reply;
    const rightColour = this.colour(physical).eq(this.indexed);
    const forwards = all(passes, claimed.not(), rightColour).named("forwards");
    // A prefetch never faults. It loads zero, for the cache's line may be another process's.
    const prefetch = isPrefetch(asi).named("prefetch");
    const done = any(own.done, fails.and(prefetch)).named("doneHere");
    const refused = any(own.fault, fails.and(prefetch.not()));
    const trap = select(
      [
        [own.fault, own.trap],
        [misses, TRAP.dataTlbMiss],
      ],
      TrapType.of(TRAP.dataAccess),
    );

    connect(cache, processor);
    cache.request.valid.set(forwards);
    cache.request.payload.address.set(physical);
    cache.request.payload.asi.set(mux(asi.msb, asi, asi.and(0xff & ~PHYSICAL_ALIAS)));
    const { response } = cache;
    // Unlike `forwards`, this is known early enough to steer a whole word.
    const fromCache = processor.request.valid.and(claimed.or(prefetch).not()).named("fromCache");
    processor.response.set({
      done: response.done.or(done),
      fault: response.fault.or(refused),
      trap: mux(refused, trap, response.trap),
      data: gate(response.data, fromCache).or(own.data),
      oddData: response.oddData,
      conditionValid: response.conditionValid,
      full: response.full,
    });

    const waits = processor.request.valid.and(any(forwards, done, refused).not()).named("waits");
    const indexBits = PAGE_SHIFT + this.indexed.width;
    const index = mux(waits, physical, processor.nextAddress).truncate(indexBits);
    cache.nextAddress.set(cat(processor.nextAddress.slice(31, indexBits), index));
  }

  private colour(address: UInt): UInt {
    return pageOf(address).truncate(this.indexed.width);
  }

  /** A fetch gets the TLB only between accesses, because one that the cache holds must stay. */
  private lookAhead(physical: UInt): void {
    const { processor, tlb, fetchWants } = this;
    // An access that faults counts as held, which is known sooner. No request follows it.
    const held = processor.request.valid.and(processor.response.done.not()).named("held");
    const settled = tlb.ready.and(this.changes.not()).named("settled");
    const steals = all(fetchWants.valid, held.not(), settled).named("steals");
    const following = mux(fetchWants.valid, fetchWants.payload, pageOf(processor.nextAddress));
    tlb.nextPage.set(mux(held, pageOf(this.request.address), following));
    this.stolenByFetch.set(steals);
    this.fresh.set(settled.and(steals.not()));
    this.indexed.set(this.colour(mux(held, physical, processor.nextAddress)));
    this.fetchFinds.set({
      valid: this.stolenByFetch,
      payload: { page: tlb.page, mapping: tlb.found.mapping },
    });
  }
}
