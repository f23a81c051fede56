/** The registers through which the kernel controls, fills and inspects the TLB. */

import { WORD_BYTES } from "../defs/address-map.js";
import { ASI } from "../defs/asi.js";
import { DeviceBus } from "../defs/device-bus.js";
import type { UcuParameters } from "../defs/parameters.js";
import { Word } from "../defs/processor-ports.js";
import { serveRegisters } from "../defs/register-decoder.js";
import { NODE_REGISTERS } from "../defs/registers.js";
import { FAULT_CODE, pageOf, TLB_CONTROL_FIELDS, TLB_ELEMENT_FIELDS } from "../defs/translation.js";
import { Bool, Module, mux, select, Struct, UInt, Valid, when } from "../lang/index.js";
import { gate } from "../lib/index.js";
import { pseudoRandom } from "../lib/noise.js";
import { PackedWord } from "../lib/packed-word.js";
import { faultOf, Intent, Protection } from "./protection.js";
import { Column, ContextId, Lookup, Mapping } from "./tlb.js";

const Control = PackedWord(TLB_CONTROL_FIELDS);
const Element = PackedWord(TLB_ELEMENT_FIELDS);

/** Why a translation failed. Its code is worked out when software asks, off the TLB's long path. */
const Failure = Struct({ unmapped: Bool, hit: Bool, protection: Protection, intent: Intent });

export class TlbRegisters extends Module<Pick<UcuParameters, "tlbColumns">> {
  readonly bus = this.input(DeviceBus);
  /** What the TLB has for the request's page. An access waits for it. */
  readonly found = this.input(Valid(Lookup));
  /** The request's physical address, if it passes translation. */
  readonly physical = this.input(Valid(Word));
  /** The request's translation fails. The first failure since software last looked is kept. */
  readonly failure = this.input(Valid(Failure));

  readonly enabled = this.output(Bool);
  readonly contextId = this.output(ContextId);
  /** The column that the request names, and whether it loads that column's mapping. */
  readonly column = this.output(Column);
  readonly inspects = this.output(Bool);
  readonly write = this.output(Valid(Mapping));
  /** A translation may change at the end of this cycle. */
  readonly changes = this.output(Bool);

  /** All of the control register but its fault code. */
  private readonly control = this.reg(Control, Control.zero);
  private readonly kept = this.reg(Valid(Failure), Valid(Failure).zero);
  private readonly randomColumn = this.reg(Column, 0);

  protected build(): void {
    const { control, failure } = this;
    const { asi, address } = this.bus.request.payload;
    this.enabled.set(control.enabled.bit(0));
    this.contextId.set(control.contextId);
    this.inspects.set(asi.eq(ASI.tlbData));
    this.column.set(
      mux(asi.eq(ASI.tlbRandom), this.randomColumn, Element.fromBits(address).column),
    );
    // With a counter, two refills a fixed time apart could push each other out for ever.
    const columns = UInt(Column.width + 1).of(this.params.tlbColumns);
    const scaled = pseudoRandom().truncate(columns.width).mulWide(columns);
    this.randomColumn.set(scaled.shr(columns.width).truncate(Column.width));

    this.serve();
    when(failure.valid.and(this.kept.valid.not()), () => {
      this.kept.set(failure);
      control.page.set(pageOf(address));
    });
  }

  private get faultCode(): UInt {
    const { unmapped, hit, protection, intent } = this.kept.payload;
    return select(
      [
        [this.kept.valid.not(), FAULT_CODE.none],
        [unmapped, FAULT_CODE.user],
      ],
      faultOf(hit, protection, intent),
    );
  }

  private serve(): void {
    const { control, changes, write } = this;
    const { asi, data } = this.bus.request.payload;
    const { hit, column, mapping, owner } = this.found.payload;
    const probed = gate(
      Element.zero.with({ hit: hit.asUInt(), column }).asUInt(),
      asi.eq(ASI.tlbProbe),
    );
    const element = Element.zero.with({ page: mapping.page, protection: mapping.protection });
    const tag = Control.zero.with({ page: owner.page, contextId: owner.contextId });
    const { page, protection } = Element.fromBits(data);
    const { enabled, contextId } = Control.fromBits(data);
    write.set({ valid: 0, payload: { page, protection } });
    changes.set(write.valid);
    const ready = this.found.valid;
    const enter = (): void => write.valid.set(1);
    const found = { ready, value: element.asUInt().or(probed), sampled: true };
    const dmaProbe = {
      ready: this.physical.valid,
      value: this.physical.payload.and(2 ** 32 - 2 * WORD_BYTES),
      sampled: true,
    };
    serveRegisters(this.bus, NODE_REGISTERS, {
      tlbControl: {
        ready,
        value: control.with({ fault: this.faultCode }).asUInt(),
        onRead: () => this.kept.valid.set(0),
        onWrite: () => {
          control.enabled.set(enabled);
          control.contextId.set(contextId);
          changes.set(1);
        },
      },
      tlbData: { ...found, onWrite: enter },
      tlbRandom: { ready, onWrite: enter },
      tlbProbe: found,
      tlbTag: { ready, value: tag.asUInt(), sampled: true },
      dmaReadProbe: dmaProbe,
      dmaWriteProbe: dmaProbe,
    });
  }
}
