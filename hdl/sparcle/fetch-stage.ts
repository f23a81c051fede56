/**
 * Chooses each cycle's fetch address. The decode stage keeps no copy of its instruction: while it
 * waits, the same address is presented again. A transfer is resolved in the execute stage just as
 * its delay slot is decoded, so the target follows with no bubble and nothing is predicted.
 */

import { RESET_ADDRESS } from "../defs/address-map.js";
import { FetchPort, Word } from "../defs/processor-ports.js";
import { all, Bool, cat, Module, mux, select, Struct, UInt, Valid } from "../lang/index.js";
import { Pace, WordAddress } from "./stages.js";

export const Fetched = Struct({ pc: WordAddress, arrived: Bool, instruction: Word, fault: Bool });

export class FetchStage extends Module {
  readonly port = this.output(FetchPort);
  readonly fetched = this.output(Fetched);
  /** The decode stage is finished with `fetched.pc`. */
  readonly consumed = this.input(Bool);
  readonly pace = this.input(Pace);
  readonly jump = this.input(Valid(WordAddress));
  readonly trapVector = this.input(WordAddress);
  /** In a hardware switch, the new context's PC and then its nPC. */
  readonly resumeAddress = this.input(WordAddress);
  /** The mode of the instruction being decoded, and the mode after a trap. */
  readonly supervisor = this.input(Bool);
  readonly supervisorOnEntry = this.input(Bool);
  /** What is being fetched now may be out of date. */
  readonly flushing = this.input(Bool);

  private readonly pc = this.reg(WordAddress, RESET_ADDRESS / 4);
  /** What follows `pc`, kept while the decode stage waits. */
  private readonly following = this.reg(WordAddress, RESET_ADDRESS / 4 + 1);
  private readonly waited = this.reg(Bool, 1);
  private readonly switched = this.reg(Bool, 0);
  private readonly askedAsSupervisor = this.reg(Bool, 1);
  private readonly stale = this.reg(Bool, 1);

  protected build(): void {
    const { port, pace, jump, pc, consumed } = this;
    const nextPc = select(
      [
        [jump.valid, jump.payload],
        [pace.switching.or(this.switched), this.resumeAddress],
        [pace.entering, this.trapVector],
        [this.waited, this.following],
      ],
      pc.add(1),
    ).named("nextPc");
    const address = mux(consumed, nextPc, pc).named("address");
    const supervisor = mux(pace.entering, this.supervisorOnEntry, this.supervisor);
    port.address.set(cat(address, UInt(2).zero));
    port.supervisor.set(supervisor);

    pc.set(address);
    this.following.set(nextPc);
    this.waited.set(consumed.not());
    this.switched.set(pace.switching);
    this.askedAsSupervisor.set(supervisor);
    this.stale.set(this.flushing);

    const rightMode = this.askedAsSupervisor.eq(this.supervisor);
    this.fetched.set({
      pc,
      arrived: all(port.done.or(port.fault), rightMode, this.stale.not()),
      instruction: port.instruction,
      fault: port.fault,
    });
  }
}
