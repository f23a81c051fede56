/** The TLB's storage. */

import type { UcuParameters } from "../defs/parameters.js";
import {
  PAGE_SHIFT,
  PageNumber,
  TLB_CONTROL_FIELDS,
  TLB_ELEMENT_FIELDS,
  UNMAPPED_BYTES,
} from "../defs/translation.js";
import {
  Bool,
  cat,
  countWidth,
  fromBools,
  indexWidth,
  Module,
  mux,
  Struct,
  UInt,
  Valid,
  when,
} from "../lang/index.js";
import type { ValueOf } from "../lang/index.js";
import { fromOneHot, gate, toOneHot } from "../lib/index.js";
import { Protection } from "./protection.js";

export const ContextId = UInt(TLB_CONTROL_FIELDS.contextId);
export const Column = UInt(TLB_ELEMENT_FIELDS.column);
export const Mapping = Struct({ page: PageNumber, protection: Protection });
export type Mapping = ValueOf<typeof Mapping>;

export function isUnmapped(page: UInt): Bool {
  return page.shr(Math.log2(UNMAPPED_BYTES) - PAGE_SHIFT).eq(0);
}

/**
 * It has one read port. The outputs are for `page`, which is the last cycle's `nextPage`. An entry
 * for an unmapped page never matters, so that is how entries are emptied, by software and at reset.
 */
export class Tlb extends Module<UcuParameters> {
  private readonly rowBits = indexWidth(this.params.tlbRows);
  private readonly Entry = Struct({
    tag: UInt(PageNumber.width - this.rowBits),
    contextId: ContextId,
    mapping: Mapping,
  });

  readonly contextId = this.input(ContextId);
  readonly nextPage = this.input(PageNumber);
  readonly page = this.output(PageNumber);
  /** Shows this column instead of the one that matches. */
  readonly chosen = this.input(Valid(Column));
  readonly hit = this.output(Bool);
  readonly column = this.output(Column);
  readonly mapping = this.output(Mapping);
  readonly owner = this.output(Struct({ page: PageNumber, contextId: ContextId }));
  /** Maps `page` in the chosen column. The outputs of the next cycle mean nothing. */
  readonly write = this.input(Valid(Mapping));
  /** Low for a cycle a row after reset, while the entries are emptied. */
  readonly ready = this.output(Bool);

  private readonly columns = Array.from({ length: this.params.tlbColumns }, () =>
    this.memory(this.Entry, this.params.tlbRows, {
      latency: 1,
      readDuringWrite: "dontCare",
      contents: [],
    }),
  );
  private readonly lookedUp = this.reg(PageNumber, 0);
  private readonly emptied = this.reg(UInt(countWidth(this.params.tlbRows)), 0);

  protected build(): void {
    const { columns, lookedUp, chosen, contextId, emptied, ready } = this;
    const tag = lookedUp.slice(PageNumber.width - 1, this.rowBits);
    const entries = columns.map((column) => column.read(this.row(this.nextPage, contextId)));
    const matches = fromBools(
      entries.map((entry) => entry.tag.eq(tag).and(entry.contextId.eq(contextId))),
    ).named("matches");
    const named = toOneHot(chosen.payload, columns.length).named("namedColumn");
    const shown = mux(chosen.valid, named, matches).named("shownColumn");
    const entry = this.Entry.fromBits(
      entries.map((each, i) => gate(each.asUInt(), shown.bit(i))).reduce((a, b) => a.or(b)),
    );
    const row = this.row(lookedUp, contextId);

    lookedUp.set(this.nextPage);
    this.page.set(lookedUp);
    this.hit.set(matches.orReduce().and(isUnmapped(lookedUp).not()));
    this.column.set(fromOneHot(matches).extend(Column.width));
    this.mapping.set(entry.mapping);
    this.owner.set({
      page: cat(entry.tag, this.row(row, entry.contextId)),
      contextId: entry.contextId,
    });

    ready.set(emptied.msb);
    when(ready.not(), () => emptied.set(emptied.add(1)));
    columns.forEach((column, i) =>
      when(ready.implies(this.write.valid.and(named.bit(i))), () =>
        column.write(mux(ready, row, emptied.truncate(this.rowBits)), {
          tag: gate(tag, ready),
          contextId,
          mapping: this.write.payload,
        }),
      ),
    );
  }

  /** Mixing in the context ID keeps programs that use the same addresses out of each other's way. */
  private row(page: UInt, contextId: UInt): UInt {
    return page.truncate(this.rowBits).xor(contextId.truncate(this.rowBits));
  }
}
