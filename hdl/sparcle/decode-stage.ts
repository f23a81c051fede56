/**
 * Decodes an instruction, names its registers, and issues it unless it must wait. The stage runs
 * ahead of the committed mode through SAVE, RESTORE and RETT, so these cost no bubble.
 */

import type { CpuParameters } from "../defs/parameters.js";
import { Word } from "../defs/processor-ports.js";
import {
  all,
  any,
  Bool,
  cat,
  lookup,
  Module,
  mux,
  select,
  UInt,
  Valid,
  when,
} from "../lang/index.js";
import { Decoder } from "./decoder.js";
import { Fetched } from "./fetch-stage.js";
import { REGISTER } from "./isa/encoding.js";
import { bits, type Control, Pace, PsrWrite, stageTypes } from "./stages.js";
import { placeOf, windowAbove, windowBelow } from "./windows.js";

function immediateOf(instruction: UInt, { operands }: Control): UInt {
  const words = (displacement: UInt): UInt => cat(displacement.asSInt().extend(30), UInt(2).zero);
  return lookup(operands, Word, [
    ["registers", bits(instruction, "simm13").asSInt().extend(32).asUInt()],
    ["near", words(bits(instruction, "imm22"))],
    ["far", words(bits(instruction, "disp30"))],
    ["high", cat(bits(instruction, "imm22"), UInt(10).zero)],
    ["base", 0],
  ]);
}

export class DecodeStage extends Module<CpuParameters> {
  private readonly types = stageTypes(this.params);

  readonly fetched = this.input(Fetched);
  readonly consumed = this.output(Bool);
  readonly issued = this.output(this.types.Issued);
  /** The registers to read. One that is not valid is replaced by the PC or the immediate. */
  readonly first = this.output(Valid(this.types.Place));
  readonly second = this.output(Valid(this.types.Place));
  readonly supervisor = this.output(Bool);
  readonly pace = this.input(Pace);
  /** The branch in the execute stage annuls this instruction. */
  readonly annul = this.input(Bool);
  readonly psrWrite = this.input(Valid(PsrWrite));
  readonly halt = this.input(Bool);
  readonly previousSupervisor = this.input(Bool);
  /** Valid while a serialising instruction or a trap commits: the mode that it leaves. */
  readonly newMode = this.input(Valid(this.types.Mode));

  private readonly decoder = this.instance(Decoder);
  private readonly mode = this.reg(this.types.Mode, {
    context: 0,
    window: 0,
    supervisor: 1,
    trapsEnabled: 0,
  });
  private readonly ahead = this.reg(this.types.Issued, this.types.Issued.zero);
  /** The bubble ahead is reading the first of the two registers that this instruction stores. */
  private readonly prepared = this.reg(Bool, 0);

  protected build(): void {
    const { fetched, pace, ahead, mode, psrWrite } = this;
    this.decoder.instruction.set(fetched.instruction);
    this.issued.set(ahead);
    this.supervisor.set(mode.supervisor);
    this.nameSources();

    const draining = any(
      this.newMode.valid,
      ahead.valid.and(ahead.control.serialises),
      psrWrite.valid.and(psrWrite.payload.changesMode),
      this.halt,
    );
    const present = all(fetched.arrived, draining.not()).named("present");
    const issues = all(present, this.mustWait().not(), this.annul.not()).named("issues");
    const consumed = any(issues, this.annul, pace.entering).and(pace.advance);
    this.consumed.set(consumed);

    when(pace.advance, () => {
      this.issue(issues);
      // The bubble behind LDD cannot read the register that it is itself writing.
      const tooSoon = this.behindDoubleLoad.and(this.otherStored.eq(ahead.destination.or(1)));
      this.prepared.set(all(present, issues.not(), this.annul.not(), tooSoon.not()));
    });
    when(pace.trap, () => {
      ahead.valid.set(0);
      ahead.writes.set(0);
    });
    when(this.newMode.valid, () => mode.set(this.newMode.payload));
  }

  private nameSources(): void {
    const { instruction } = this.fetched;
    const { operands } = this.decoder.control;
    this.first.valid.set(operands.is("registers", "base"));
    this.first.payload.set(placeOf(this.params, this.mode, bits(instruction, "rs1")));
    this.second.valid.set(operands.is("registers").and(bits(instruction, "i").eq(0)));
    this.second.payload.set(placeOf(this.params, this.mode, bits(instruction, "rs2")));
  }

  /** LDD leaves a bubble behind it, which writes its second register. */
  private get behindDoubleLoad(): Bool {
    const { valid, control } = this.ahead;
    return all(valid, control.result.is("loaded"), control.size.is("double"));
  }

  /** The register that STD or CASA sends to memory beside rd. */
  private get otherStored(): UInt {
    const { instruction } = this.fetched;
    const compares = this.decoder.control.operation.is("compareSwap");
    return mux(compares, bits(instruction, "rs2"), bits(instruction, "rd").or(1));
  }

  private mustWait(): Bool {
    const { ahead } = this;
    const { instruction } = this.fetched;
    const { control } = this.decoder;
    // No instruction with a late result changes the window, so register numbers can be compared.
    const usesResult = any(
      this.first.valid.and(bits(instruction, "rs1").eq(ahead.destination)),
      this.second.valid.and(bits(instruction, "rs2").eq(ahead.destination)),
    );
    const maySetConditions = ahead.valid.and(
      ahead.control.space.ne("data").or(ahead.control.state.is("ancillary")),
    );
    return any(
      all(ahead.writes, ahead.control.late, usesResult),
      control.flow.is("coprocessorBranch").and(maySetConditions),
      control.readsTwice.and(this.prepared.not()),
      this.behindDoubleLoad,
    ).named("mustWait");
  }

  private issue(issues: Bool): void {
    const { fetched, ahead, mode, params, psrWrite } = this;
    const { instruction } = fetched;
    const { control } = this.decoder;
    const rd = bits(instruction, "rd");
    const destination = mux(control.operands.is("far"), REGISTER.link, rd).named("destination");
    const window = select(
      [
        [control.window.is("stay"), mode.window],
        [control.window.is("save"), windowBelow(params, mode.window)],
      ],
      windowAbove(params, mode.window),
    ).named("window");
    const trapsEnabled = mux(psrWrite.valid, psrWrite.payload.trapsEnabled, mode.trapsEnabled);
    mode.trapsEnabled.set(trapsEnabled);

    ahead.set({
      valid: issues,
      pc: fetched.pc,
      instruction,
      fetchFault: fetched.fault,
      control,
      mode: mode.with({ window, trapsEnabled }),
      immediate: immediateOf(instruction, control),
      writes: all(issues, control.result.ne("none"), destination.ne(0)),
      destination,
      stored: rd,
    });
    when(control.readsTwice.and(issues.not()), () => ahead.stored.set(this.otherStored));
    when(this.behindDoubleLoad, () => {
      ahead.mode.window.set(mode.window);
      ahead.writes.set(1);
      ahead.destination.set(ahead.destination.or(1));
      ahead.control.result.set("oddWord");
      ahead.control.late.set(1);
    });

    when(issues, () => {
      mode.window.set(window);
      when(control.window.is("return"), () => {
        mode.supervisor.set(this.previousSupervisor);
        mode.trapsEnabled.set(1);
      });
    });
  }
}
