/**
 * Chooses each cycle's fetch address. The decode stage keeps no copy of its instruction: while it
 * waits, the same address is presented again. A transfer is resolved in the execute stage just as
 * its delay slot is decoded, so the target follows with no bubble and nothing is predicted.
 */

import { RESET_ADDRESS } from "../defs/address-map.js";
import { FetchPort } from "../defs/processor-ports.js";
import { all, Bool, cat, Module, mux, select, UInt } from "../lang/index.js";
import { WordAddress } from "./control.js";
import { ExecuteToFetch, FetchToDecode, PipelineControl, TrapEntry } from "./stages.js";

export class FetchStage extends Module {
  readonly port = this.output(FetchPort);
  readonly toDecode = this.output(FetchToDecode);
  readonly fromExecute = this.input(ExecuteToFetch);
  readonly entry = this.input(TrapEntry);
  readonly pipeline = this.input(PipelineControl);

  private readonly pc = this.reg(WordAddress, RESET_ADDRESS / 4);
  /** What follows `pc`, kept while the decode stage waits. */
  private readonly following = this.reg(WordAddress, RESET_ADDRESS / 4 + 1);
  private readonly waited = this.reg(Bool, 1);
  private readonly switched = this.reg(Bool, 0);
  private readonly askedAsSupervisor = this.reg(Bool, 1);
  private readonly stale = this.reg(Bool, 1);

  protected build(): void {
    const { port, toDecode, entry, pipeline, pc } = this;
    const { consumed } = toDecode;
    const { jump, refetch } = this.fromExecute;
    const nextPc = select(
      [
        [jump.valid, jump.payload],
        [pipeline.switching.or(this.switched), entry.resumeAddress],
        [pipeline.entering, entry.vector],
        [this.waited, this.following],
      ],
      pc.add(1),
    ).named("nextPc");
    const address = mux(consumed, nextPc, pc).named("address");
    const supervisor = mux(pipeline.entering, entry.supervisor, toDecode.supervisor);
    port.address.set(cat(address, UInt(2).zero));
    port.supervisor.set(supervisor);

    pc.set(address);
    this.following.set(nextPc);
    this.waited.set(consumed.not());
    this.switched.set(pipeline.switching);
    this.askedAsSupervisor.set(supervisor);
    this.stale.set(refetch);

    const rightMode = this.askedAsSupervisor.eq(toDecode.supervisor);
    toDecode.pc.set(pc);
    toDecode.arrived.set(all(port.done.or(port.fault), rightMode, this.stale.not()));
    toDecode.instruction.set(port.instruction);
    toDecode.fault.set(port.fault);
  }
}
