/** Translates loads and stores, and serves the TLB's registers. */

import { isPrefetch, namesMemory, needsWriting } from "../defs/access-kinds.js";
import { WORD_BYTES } from "../defs/address-map.js";
import { ASI, PHYSICAL_ALIAS } from "../defs/asi.js";
import { DISPOSE_FIELDS, GATHER_FIELDS } from "../defs/messages.js";
import { PackedWord } from "../defs/packed-word.js";
import type { UcuParameters } from "../defs/parameters.js";
import { DataPort, DataResponse, Word } from "../defs/processor-ports.js";
import {
  FAULT_CODE,
  PAGE_BYTES,
  PAGE_SHIFT,
  PageNumber,
  TLB_CONTROL_FIELDS,
  TLB_ELEMENT_FIELDS,
} from "../defs/translation.js";
import { TRAP } from "../defs/traps.js";
import {
  all,
  any,
  Bool,
  connect,
  Module,
  mux,
  select,
  Struct,
  switchOn,
  UInt,
  Valid,
  when,
} from "../lang/index.js";
import type { Like } from "../lang/index.js";
import { pseudoRandom } from "../lib/noise.js";
import { onPage, pageOf } from "./colour.js";
import { FaultCode, faultOf, Intent } from "./protection.js";
import { Column, ContextId, isUnmapped, Mapping, Tlb } from "./tlb.js";

const Control = PackedWord(TLB_CONTROL_FIELDS);
const Element = PackedWord(TLB_ELEMENT_FIELDS);
const GatherWord = PackedWord(GATHER_FIELDS);
const DisposeWord = PackedWord(DISPOSE_FIELDS);

const ELEMENT_ASIS = [ASI.tlbData, ASI.tlbTag, ASI.tlbRandom];
const DMA_PROBE_ASIS = [ASI.dmaReadProbe, ASI.dmaWriteProbe];

/**
 * The TLB is read with the address of the cycle before, just as the cache is, so a hit costs
 * nothing. An access waits a cycle if its page changes colour, or if a fetch had the TLB.
 */
export class DataTranslator extends Module<UcuParameters & { colourBits: number }> {
  readonly processor = this.input(DataPort);
  readonly cache = this.output(DataPort);
  readonly enabled = this.output(Bool);
  readonly contextId = this.output(ContextId);
  /** A translation may change at the end of this cycle. */
  readonly changes = this.output(Bool);
  readonly fetchWants = this.input(Valid(PageNumber));
  readonly fetchFinds = this.output(
    Valid(Struct({ page: PageNumber, hit: Bool, mapping: Mapping })),
  );

  private readonly tlb = this.instance(Tlb, this.params);
  private readonly control = this.reg(Control, Control.zero.with({ fault: FAULT_CODE.none }));
  private readonly lentToFetch = this.reg(Bool, 0);
  private readonly changed = this.reg(Bool, 0);
  /** The colour by which the cache was indexed for this cycle. */
  private readonly indexed = this.reg(UInt(this.params.colourBits), 0);
  private readonly randomColumn = this.reg(Column, 0);

  private readonly request = this.processor.request.payload;
  private readonly fresh = all(this.lentToFetch.not(), this.changed.not(), this.tlb.ready);
  private readonly own = this.wire(DataResponse);

  protected build(): void {
    const { processor, cache, request, own, control, tlb, fresh } = this;
    const { asi, address, supervisor } = request;
    const { valid } = processor.request;
    this.enabled.set(control.enabled.bit(0));
    this.contextId.set(control.contextId);
    own.set(DataResponse.zero);

    const probesDma = asi.is(...DMA_PROBE_ASIS).named("probesDma");
    const describesDma = asi.is(ASI.gather, ASI.scatter).named("describesDma");
    const checked = this.enabled
      .and(any(namesMemory(asi), describesDma, probesDma))
      .named("checked");
    const unmapped = isUnmapped(pageOf(address)).named("unmapped");
    const translated = checked.and(unmapped.not()).named("translated");
    const intent = Intent.of({
      supervisor,
      writes: mux(
        describesDma.or(probesDma),
        asi.is(ASI.scatter, ASI.dmaWriteProbe),
        needsWriting(request),
      ),
      dma: describesDma.or(probesDma),
    });
    const code = select(
      [
        [translated, faultOf(tlb.hit, tlb.mapping.protection, intent)],
        [checked.and(supervisor.not()), FAULT_CODE.user],
      ],
      FaultCode.of(FAULT_CODE.none),
    ).named("code");
    const known = translated.implies(fresh).named("known");
    const physical = onPage(
      mux(translated.and(fresh), tlb.mapping.page, pageOf(address)),
      address,
    ).named("physical");

    const forwards = this.wire(Bool).named("forwards");
    forwards.set(0);
    this.setRegisterDefaults();
    when(valid.and(known), () => {
      when(code.ne(FAULT_CODE.none), () => this.refuse(code))
        .elseWhen(all(translated, describesDma, this.leavesPage()), () => this.fault(TRAP.badDma))
        .elseWhen(probesDma, () => this.readOnly(physical.and(2 ** 32 - 2 * WORD_BYTES)))
        .elseWhen(asi.is(ASI.tlbControl, ASI.tlbProbe, ...ELEMENT_ASIS), () =>
          this.serveRegisters(),
        )
        .otherwise(() => forwards.set(this.colour(physical).eq(this.indexed)));
    });

    connect(cache, processor);
    cache.request.valid.set(forwards);
    cache.request.payload.address.set(physical);
    cache.request.payload.asi.set(mux(asi.msb, asi, asi.and(0xff & ~PHYSICAL_ALIAS)));
    processor.response.set(mux(forwards, cache.response, own));
    const waits = valid.and(any(forwards, own.done, own.fault).not()).named("waits");
    cache.nextAddress.set(mux(waits, physical, processor.nextAddress));
    this.lookAhead(physical);
  }

  private colour(address: UInt): UInt {
    return pageOf(address).truncate(this.indexed.width);
  }

  /** A fetch gets the TLB only between accesses, because one that the cache holds must stay. */
  private lookAhead(physical: UInt): void {
    const { processor, tlb, fetchWants } = this;
    const { done, fault } = processor.response;
    const held = processor.request.valid.and(done.or(fault).not()).named("held");
    const lends = all(fetchWants.valid, held.not(), this.changes.not(), tlb.ready).named("lends");
    tlb.contextId.set(this.contextId);
    tlb.nextPage.set(
      select(
        [
          [held, pageOf(this.request.address)],
          [lends, fetchWants.payload],
        ],
        pageOf(processor.nextAddress),
      ),
    );
    this.lentToFetch.set(lends);
    this.changed.set(this.changes.or(tlb.ready.not()));
    this.indexed.set(this.colour(mux(held, physical, processor.nextAddress)));
    this.fetchFinds.set({
      valid: this.lentToFetch,
      payload: { page: tlb.page, hit: tlb.hit, mapping: tlb.mapping },
    });
  }

  private leavesPage(): Bool {
    const { address, asi, data } = this.request;
    const words = mux(
      asi.eq(ASI.gather),
      GatherWord.fromBits(data.truncate(GatherWord.width)).words,
      DisposeWord.fromBits(data).words,
    );
    return words
      .addWide(address.slice(PAGE_SHIFT - 1, 2).extend(words.width))
      .gt(PAGE_BYTES / WORD_BYTES);
  }

  private fault(trap: Like<UInt>): void {
    this.own.fault.set(1);
    this.own.trap.set(trap);
  }

  /** A prefetch is dropped. Of other faults, the first since software last looked is kept. */
  private refuse(code: UInt): void {
    const { control, request } = this;
    when(isPrefetch(request.asi), () => this.own.done.set(1)).otherwise(() => {
      this.fault(mux(code.eq(FAULT_CODE.refill), UInt(8).of(TRAP.dataTlbMiss), TRAP.dataAccess));
      when(control.fault.eq(FAULT_CODE.none), () => {
        control.fault.set(code);
        control.page.set(pageOf(request.address));
      });
    });
  }

  private setRegisterDefaults(): void {
    const { tlb, randomColumn, request } = this;
    const { page, protection } = Element.fromBits(request.data);
    const column = mux(
      request.asi.eq(ASI.tlbRandom),
      randomColumn,
      Element.fromBits(request.address).column,
    );
    // With a counter, two refills a fixed time apart could push each other out for ever.
    const columns = UInt(Column.width + 1).of(this.params.tlbColumns);
    const scaled = pseudoRandom().truncate(columns.width).mulWide(columns);
    randomColumn.set(scaled.shr(columns.width).truncate(Column.width));
    tlb.chosen.set({
      valid: request.asi.is(...ELEMENT_ASIS).and(this.lentToFetch.not()),
      payload: column,
    });
    tlb.write.set({ valid: 0, payload: { page, protection } });
    this.changes.set(0);
  }

  private readOnly(data: UInt): void {
    this.access({ read: data });
  }

  private access({ read, write }: { read?: UInt; write?: () => void }): void {
    const { operation, size } = this.request;
    const can = (kind: "load" | "store", has: unknown): Bool =>
      all(size.eq("word"), operation.eq(kind), Bool.of(has !== undefined));
    this.own.data.set(read ?? Word.zero);
    when(can("load", read), () => this.own.done.set(1))
      .elseWhen(can("store", write), () => {
        this.own.done.set(1);
        this.changes.set(1);
        write?.();
      })
      .otherwise(() => this.fault(TRAP.dataAccess));
  }

  private serveRegisters(): void {
    const { tlb, control, request } = this;
    const { page, protection } = tlb.mapping;
    const element = Element.zero.with({ page, protection });
    const probed = mux(tlb.hit, element.with({ hit: 1, column: tlb.column }), Element.zero);
    const enter = (): void => tlb.write.valid.set(1);
    const written = Control.fromBits(request.data);
    when(request.supervisor.not(), () => this.fault(TRAP.privilegedInstruction)).elseWhen(
      this.fresh,
      () => {
        switchOn(request.asi)
          .is(ASI.tlbControl, () => {
            this.access({
              read: control.asUInt(),
              write: () =>
                control.set(
                  control.with({ enabled: written.enabled, contextId: written.contextId }),
                ),
            });
            when(this.own.done.and(request.operation.eq("load")), () =>
              control.fault.set(FAULT_CODE.none),
            );
          })
          .is(ASI.tlbData, () => this.access({ read: element.asUInt(), write: enter }))
          .is(ASI.tlbTag, () =>
            this.readOnly(
              Control.zero.with({ page: tlb.owner.page, contextId: tlb.owner.contextId }).asUInt(),
            ),
          )
          .is(ASI.tlbRandom, () => this.access({ write: enter }))
          .is(ASI.tlbProbe, () => this.readOnly(probed.asUInt()));
      },
    );
  }
}
