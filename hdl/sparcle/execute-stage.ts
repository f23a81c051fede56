/**
 * Computes, resolves transfers and finds traps. It moves in step with the memory stage, and keeps
 * the condition codes as they will be once the instruction there has committed.
 */

import { ASI } from "../defs/asi.js";
import type { CpuParameters } from "../defs/parameters.js";
import { InterruptLevel, Word } from "../defs/processor-ports.js";
import { all, any, Bool, lookup, Module, mux, UInt, Valid, when } from "../lang/index.js";
import { Alu } from "./alu.js";
import { coprocessorCondition, integerCondition } from "./conditions.js";
import { Exceptions } from "./exceptions.js";
import { ALWAYS, REGISTER } from "./isa/encoding.js";
import { bits, Flags, Pace, Psr, PsrWrite, stageTypes, WordAddress, writesPsr } from "./stages.js";
import { placeOf, windowBelow } from "./windows.js";

export class ExecuteStage extends Module<CpuParameters> {
  private readonly types = stageTypes(this.params);

  readonly issued = this.input(this.types.Issued);
  readonly a = this.input(Word);
  readonly b = this.input(Word);
  readonly pace = this.input(Pace);
  readonly status = this.input(this.types.Status);
  readonly interruptLevel = this.input(InterruptLevel);
  /** Condition codes that did not come from this stage. */
  readonly newFlags = this.input(Valid(Flags));

  readonly executed = this.output(this.types.Executed);
  readonly flags = this.output(Flags);
  readonly address = this.output(Word);
  readonly jump = this.output(Valid(WordAddress));
  readonly annul = this.output(Bool);
  readonly psrWrite = this.output(Valid(PsrWrite));
  readonly destination = this.output(Valid(this.types.Place));
  readonly storedPlace = this.output(this.types.Place);

  private readonly alu = this.instance(Alu);
  private readonly exceptions = this.instance(Exceptions, this.params);
  private readonly ahead = this.reg(this.types.Executed, this.types.Executed.zero);
  private readonly knownFlags = this.reg(Flags, Flags.zero);
  /** Z is found from the registered result, which keeps it off the adder's path. */
  private readonly zeroFromValue = this.reg(Bool, 0);

  protected build(): void {
    const { issued, pace, ahead, params } = this;
    const zero = mux(this.zeroFromValue, ahead.value.eq(0), this.knownFlags.zero).named("zero");
    const flags = this.knownFlags.with({ zero });
    const holds = integerCondition(bits(issued.instruction, "cond"), flags).named("holds");
    const place = placeOf(params, issued.mode, issued.destination).named("place");
    this.executed.set(ahead);
    this.flags.set(flags);
    this.destination.valid.set(issued.writes);
    this.destination.payload.set(place);
    this.storedPlace.set(placeOf(params, issued.mode, issued.stored));

    this.compute(flags);
    this.transfer(holds);
    this.findTraps(holds);
    this.forecastPsr();
    when(pace.advance, () => {
      this.passOn(place);
      this.updateFlags(flags);
    });
    when(this.newFlags.valid, () => {
      this.knownFlags.set(this.newFlags.payload);
      this.zeroFromValue.set(0);
    });
    this.saveTrapAddresses();
  }

  private compute(flags: Flags): void {
    const { alu } = this;
    const { control } = this.issued;
    alu.operation.set(control.alu);
    alu.invert.set(control.invert);
    alu.isSigned.set(control.signed);
    alu.carryIn.set(control.withCarry.and(flags.carry));
    alu.a.set(this.a);
    alu.b.set(this.b);
    this.address.set(alu.sum);
  }

  private transfer(holds: Bool): void {
    const { valid, instruction, control } = this.issued;
    const cond = bits(instruction, "cond");
    const branches = control.flow.is("branch", "coprocessorBranch");
    const coprocessorHolds = coprocessorCondition(cond, this.status.conditions);
    const taken = mux(control.flow.is("branch"), holds, coprocessorHolds).named("taken");
    this.jump.valid.set(valid.and(mux(branches, taken, control.flow.is("jump"))));
    this.jump.payload.set(this.alu.sum.slice(31, 2));
    const skips = taken.not().or(cond.eq(ALWAYS));
    this.annul.set(all(valid, branches, bits(instruction, "annul").eq(1), skips));
  }

  private findTraps(holds: Bool): void {
    const { exceptions, ahead } = this;
    // An access to a device may lower the level, and no interrupt may follow one that masked it.
    const settling = ahead.requests.and(ahead.control.space.ne("data"));
    exceptions.interruptLevel.set(mux(settling, 0, this.interruptLevel));
    exceptions.issued.set(this.issued);
    const interruptMask = mux(
      ahead.valid.and(writesPsr(ahead.control)),
      Psr.fromBits(ahead.value).interruptMask,
      this.status.interruptMask,
    );
    exceptions.status.set(this.status.with({ interruptMask }));
    exceptions.a.set(this.a);
    exceptions.b.set(this.b);
    exceptions.sum.set(this.alu.sum);
    exceptions.conditionHolds.set(holds);
  }

  /** Most writes change only the condition codes, PIL and ET. Those are forwarded, and cost nothing. */
  private forecastPsr(): void {
    const { valid, control, mode } = this.issued;
    const { window, supervisor, previousSupervisor, trapsEnabled } = Psr.fromBits(
      this.a.xor(this.b),
    );
    const changesMode = any(
      window.truncate(mode.window.width).ne(mode.window),
      supervisor.ne(mode.supervisor),
      previousSupervisor.ne(this.status.previousSupervisor),
    );
    this.psrWrite.set({
      valid: valid.and(writesPsr(control)),
      payload: { changesMode, trapsEnabled },
    });
  }

  private passOn(place: UInt): void {
    const { valid, pc, instruction, control, mode, writes } = this.issued;
    const { a, b, status } = this;
    const { trap } = this.exceptions;
    const { Context } = this.types;
    const changesMode = this.psrWrite.valid.and(this.psrWrite.payload.changesMode);
    this.ahead.set({
      valid,
      pc,
      instruction,
      control: control.with({ serialises: control.serialises.or(changesMode) }),
      window: mode.window,
      a,
      b,
      value: this.alu.value,
      asi: lookup(control.space, UInt(8), [
        ["data", mux(mode.supervisor, UInt(8).of(ASI.supervisorData), ASI.userData)],
        ["alternate", bits(instruction, "asi")],
        ["implied", control.asi],
      ]),
      requests: all(valid, control.accesses, trap.valid.not()),
      traps: valid.and(trap.valid),
      trapType: trap.payload,
      writes,
      place,
      target: lookup(control.context, Context, [
        ["next", status.nextReady],
        ["previous", status.previousReady],
        ["stay", a.xor(b).truncate(Context.width)],
      ]),
    });
  }

  private updateFlags(flags: Flags): void {
    const { valid, control } = this.issued;
    const { value, overflow, carry } = this.alu;
    const sets = all(valid, control.setsFlags, control.late.not()).named("setsFlags");
    const tagged = control.tags.is("flag", "trap").and(this.a.or(this.b).truncate(2).ne(0));
    const computed = flags.with({ negative: value.msb, overflow: any(overflow, tagged), carry });
    this.knownFlags.set(mux(sets, computed, flags));
    this.zeroFromValue.set(sets);
    when(this.psrWrite.valid, () => this.knownFlags.set(Psr.fromBits(this.a.xor(this.b)).flags));
  }

  /**
   * A trap stops the pipeline with the instruction's PC in the memory stage and its nPC right
   * behind. Those two slots become bubbles that link, as a call does, into the trap window.
   */
  private saveTrapAddresses(): void {
    const { ahead, pace, params } = this;
    const { mode, nextReady } = this.status;
    const trapWindow = mode.with({ window: windowBelow(params, mode.window) });
    const link = (register: number): void => {
      ahead.writes.set(mode.trapsEnabled);
      ahead.place.set(placeOf(params, trapWindow, register));
      ahead.control.result.set("link");
    };
    when(pace.entering, () => link(REGISTER.trapNextPc));
    when(pace.trap, () => {
      link(REGISTER.trapPc);
      ahead.valid.set(0);
      ahead.requests.set(0);
      ahead.traps.set(0);
      ahead.target.set(nextReady);
    });
  }
}
