/** Checks the block of memory that a `gather` or `scatter` names. */

import type { AddressSpaceParameters } from "../../defs/address-space.js";
import { ASI } from "../../defs/asi.js";
import { NodeNumber } from "../../defs/host.js";
import { blockWords } from "../../defs/messages.js";
import { DataRequest, Word } from "../../defs/processor-ports.js";
import { all, Bool, Module, Struct, Valid } from "../../lang/index.js";
import { DmaShape } from "./dma-port.js";

/** Valid once the access has passed translation. */
export const BlockAddress = Valid(Struct({ address: Word, leavesPage: Bool }));
/** Valid once the block has been checked. Its address is physical. */
export const CheckedBlock = Valid(Struct({ address: Word, good: Bool }));

/** Translation and an addition fill a cycle, so the verdict comes in the next. */
export class BlockCheck extends Module<AddressSpaceParameters> {
  readonly node = this.input(NodeNumber);
  readonly request = this.input(DataRequest);
  readonly address = this.input(BlockAddress);
  /** The access ends in this cycle. */
  readonly ends = this.input(Bool);
  readonly block = this.output(CheckedBlock);

  private readonly checked = this.reg(Bool, 0);
  private readonly good = this.reg(Bool, 0);

  protected build(): void {
    const { checked, good } = this;
    const { asi, data } = this.request;
    const { address, leavesPage } = this.address.payload;
    const words = blockWords(asi, data);
    checked.set(all(this.address.valid, asi.is(ASI.gather, ASI.scatter), this.ends.not()));
    good.set(new DmaShape(this.params).isLocal(address, words, this.node).and(leavesPage.not()));
    this.block.set({ valid: checked, payload: { address, good } });
  }
}
