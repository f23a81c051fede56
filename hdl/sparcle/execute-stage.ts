/**
 * Computes, resolves transfers and finds traps. It moves in step with the memory stage, and keeps
 * the condition codes as they will be once the instruction there has committed.
 */

import { ASI } from "../defs/asi.js";
import { Flags, UnitPreview } from "../defs/execution-unit.js";
import { InterruptLevel } from "../defs/processor-ports.js";
import { all, any, Bool, cat, lookup, Module, mux, UInt, when } from "../lang/index.js";
import { passOn, stageRegister } from "../lib/pipeline.js";
import { Alu } from "./alu.js";
import { coprocessorCondition, integerCondition } from "./conditions.js";
import { bits, writesState } from "./control.js";
import { Exceptions } from "./exceptions.js";
import { ALWAYS, REGISTER } from "./isa/encoding.js";
import { type Executed, ExecuteToFetch, PipelineControl, stageTypes } from "./stages.js";
import { Psr } from "./status.js";
import { physicalRegister, type RegisterShape, windowBelow } from "./windows.js";

export class ExecuteStage extends Module<RegisterShape> {
  private readonly types = stageTypes(this.params);

  readonly fromDecode = this.input(this.types.DecodeToExecute);
  readonly toMemory = this.output(this.types.ExecuteToMemory);
  readonly toFetch = this.output(ExecuteToFetch);
  readonly operands = this.output(this.types.OperandPort);
  readonly unit = this.output(UnitPreview);
  readonly pipeline = this.input(PipelineControl);
  readonly status = this.input(this.types.Status);
  readonly correction = this.input(this.types.Correction);
  readonly interruptLevel = this.input(InterruptLevel);

  private readonly alu = this.instance(Alu);
  private readonly exceptions = this.instance(Exceptions, this.params);
  private readonly knownFlags = this.reg(Flags, Flags.zero);
  /** Z is found from the registered result, which keeps it off the adder's path. */
  private readonly zeroFromValue = this.reg(Bool, 0);

  protected build(): void {
    const { pipeline, correction } = this;
    const { executed } = this.toMemory;
    const zero = mux(this.zeroFromValue, executed.value.eq(0), this.knownFlags.zero).named("zero");
    const flags = this.knownFlags.with({ zero });
    const cond = bits(this.fromDecode.issued.instruction, "cond");
    const holds = integerCondition(cond, flags).named("holds");
    this.toMemory.flags.set(flags);

    this.nameRegisters();
    this.compute(flags);
    this.transfer(holds);
    this.findTraps(holds);
    this.forecastPsr();
    this.passToMemory();
    when(pipeline.advance, () => this.updateFlags(flags));
    when(correction.flags.valid, () => {
      this.knownFlags.set(correction.flags.payload);
      this.zeroFromValue.set(0);
    });
  }

  private nameRegisters(): void {
    const { operands, params } = this;
    const { pc, immediate, mode, writes, destination, stored } = this.fromDecode.issued;
    operands.pc.set(cat(pc, UInt(2).zero));
    operands.immediate.set(immediate);
    operands.destination.valid.set(writes);
    operands.destination.payload.set(physicalRegister(params, mode, destination));
    operands.stored.set(physicalRegister(params, mode, stored));
  }

  private compute(flags: Flags): void {
    const { alu } = this;
    const { instruction, control } = this.fromDecode.issued;
    const { a, b } = this.operands;
    alu.operation.set(control.alu);
    alu.invert.set(control.invert);
    alu.isSigned.set(control.signed);
    alu.carryIn.set(control.withCarry.and(flags.carry));
    alu.a.set(a);
    alu.b.set(b);
    this.toMemory.nextAddress.set(alu.sum);
    this.unit.operands.set({ instruction, a, b });
  }

  private transfer(holds: Bool): void {
    const { valid, instruction, control } = this.fromDecode.issued;
    const cond = bits(instruction, "cond");
    const branches = control.flow.is("branch", "coprocessorBranch");
    const coprocessorHolds = coprocessorCondition(cond, this.status.conditions);
    const taken = mux(control.flow.is("branch"), holds, coprocessorHolds).named("taken");
    this.toFetch.jump.valid.set(valid.and(mux(branches, taken, control.flow.is("jump"))));
    this.toFetch.jump.payload.set(this.alu.sum.slice(31, 2));
    const skips = taken.not().or(cond.eq(ALWAYS));
    this.fromDecode.annul.set(all(valid, branches, bits(instruction, "annul").eq(1), skips));
    const { executed } = this.toMemory;
    this.toFetch.refetch.set(executed.requests.and(executed.control.operation.is("flush")));
  }

  private findTraps(holds: Bool): void {
    const { exceptions } = this;
    const { executed } = this.toMemory;
    // An access to a device may lower the level, and no interrupt may follow one that masked it.
    const settling = executed.requests.and(executed.control.space.ne("data"));
    exceptions.interruptLevel.set(mux(settling, 0, this.interruptLevel));
    exceptions.issued.set(this.fromDecode.issued);
    const interruptMask = mux(
      executed.valid.and(writesState(executed.control, "psr")),
      Psr.fromBits(executed.value).interruptMask,
      this.status.interruptMask,
    );
    exceptions.status.set(this.status.with({ interruptMask }));
    exceptions.a.set(this.operands.a);
    exceptions.b.set(this.operands.b);
    exceptions.sum.set(this.alu.sum);
    exceptions.conditionHolds.set(holds);
    exceptions.unitTrap.set(this.unit.trap);
  }

  /** What `wr` writes. It is the ALU's result too, but is known sooner. */
  private get stateValue(): UInt {
    return this.operands.a.xor(this.operands.b);
  }

  /** Most writes change only the condition codes, PIL and ET. Those are forwarded, and cost nothing. */
  private forecastPsr(): void {
    const { valid, control, mode } = this.fromDecode.issued;
    const { window, supervisor, previousSupervisor, trapsEnabled } = Psr.fromBits(this.stateValue);
    const changesMode = any(
      window.truncate(mode.window.width).ne(mode.window),
      supervisor.ne(mode.supervisor),
      previousSupervisor.ne(this.status.previousSupervisor),
    );
    this.fromDecode.psrWrite.set({
      valid: valid.and(writesState(control, "psr")),
      payload: { changesMode, trapsEnabled },
    });
  }

  private nextSlot(): Executed {
    const { issued, psrWrite } = this.fromDecode;
    const { valid, instruction, control, mode } = issued;
    const { a, b, destination } = this.operands;
    const { status } = this;
    const { trap } = this.exceptions;
    const { Context, Executed } = this.types;
    const changesMode = psrWrite.valid.and(psrWrite.payload.changesMode);
    const toStackPointer = issued.destination.eq(REGISTER.stackPointer);
    return passOn(Executed, issued, {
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
      movesStack: all(control.result.is("alu"), toStackPointer, mode.trapsEnabled),
      traps: valid.and(trap.valid),
      trapType: trap.payload,
      destination: destination.payload,
      target: lookup(control.context, Context, [
        ["next", status.nextReady],
        ["previous", status.previousReady],
        ["stay", this.stateValue.truncate(Context.width)],
      ]),
    });
  }

  private updateFlags(flags: Flags): void {
    const { valid, control } = this.fromDecode.issued;
    const { value, overflow, carry } = this.alu;
    const { a, b } = this.operands;
    const sets = all(valid, control.setsFlags, control.bypassable).named("setsFlags");
    const tagged = control.tags.is("flag", "trap").and(a.or(b).truncate(2).ne(0));
    const computed = flags.with({ negative: value.msb, overflow: any(overflow, tagged), carry });
    this.knownFlags.set(mux(sets, computed, flags));
    this.zeroFromValue.set(sets);
    when(this.fromDecode.psrWrite.valid, () =>
      this.knownFlags.set(Psr.fromBits(this.stateValue).flags),
    );
  }

  /**
   * A trap stops the pipeline with the instruction's PC in the memory stage and its nPC right
   * behind. Those two slots become bubbles that link, as a call does, into the trap window.
   */
  private passToMemory(): void {
    const { pipeline, params } = this;
    const { mode, nextReady } = this.status;
    const trapWindow = mode.with({ window: windowBelow(params, mode.window) });
    const saved = (register: number): UInt => physicalRegister(params, trapWindow, register);
    const slot = this.nextSlot();
    const savesNextPc = slot.with({
      control: slot.control.with({ result: "link" }),
      writes: mode.trapsEnabled,
      destination: saved(REGISTER.trapNextPc),
    });
    const savePc = (bubble: Executed): void => {
      bubble.control.result.set("link");
      bubble.writes.set(mode.trapsEnabled);
      bubble.destination.set(saved(REGISTER.trapPc));
      bubble.requests.set(0);
      bubble.traps.set(0);
      bubble.target.set(nextReady);
    };
    const next = mux(pipeline.entering, savesNextPc, slot);
    this.toMemory.executed.set(stageRegister("executed", pipeline, next, savePc));
  }
}
