/**
 * Decodes an instruction, names its registers, and issues it unless it must wait. The stage forecasts
 * the mode through SAVE, RESTORE and RETT, so these cost no bubble.
 */

import { Word } from "../defs/processor-ports.js";
import { all, any, Bool, cat, lookup, Module, mux, select, UInt, when } from "../lang/index.js";
import { stageRegister } from "../lib/pipeline.js";
import { bits, type Control } from "./control.js";
import { Decoder } from "./decoder.js";
import { REGISTER } from "./isa/encoding.js";
import type { Instruction } from "./isa/instructions.js";
import { FetchToDecode, type Issued, PipelineControl, stageTypes } from "./stages.js";
import { physicalRegister, type RegisterShape, windowAbove, windowBelow } from "./windows.js";

interface DecodeParameters extends RegisterShape {
  readonly instructions: readonly Instruction[];
}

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

export class DecodeStage extends Module<DecodeParameters> {
  private readonly types = stageTypes(this.params);

  readonly fromFetch = this.input(FetchToDecode);
  readonly toExecute = this.output(this.types.DecodeToExecute);
  readonly sources = this.output(this.types.Sources);
  readonly pipeline = this.input(PipelineControl);
  readonly committed = this.input(this.types.PsrStatus);
  readonly correction = this.input(this.types.Correction);
  readonly halt = this.input(Bool);

  private readonly decoder = this.instance(Decoder, { instructions: this.params.instructions });
  private readonly mode = this.reg(this.types.Mode, {
    context: 0,
    window: 0,
    supervisor: 1,
    trapsEnabled: 0,
  });
  /** The bubble just issued is reading the first of the two registers that this instruction stores. */
  private readonly prepared = this.reg(Bool, 0);

  protected build(): void {
    const { fromFetch, pipeline, correction, mode } = this;
    const { issued, annul } = this.toExecute;
    this.decoder.instruction.set(fromFetch.instruction);
    this.nameSources();

    const present = all(fromFetch.arrived, this.draining().not()).named("present");
    const issues = all(present, this.mustWait().not(), annul.not()).named("issues");
    fromFetch.consumed.set(any(issues, annul, pipeline.entering).and(pipeline.advance));
    fromFetch.supervisor.set(mode.supervisor);

    const next = this.nextSlot(issues);
    issued.set(stageRegister("issued", pipeline, next, (bubble) => bubble.writes.set(0)));
    when(pipeline.advance, () => {
      this.forecastMode(next);
      // The bubble behind LDD cannot read the register that it is itself writing.
      const tooSoon = this.behindDoubleLoad.and(this.otherStored.eq(issued.destination.or(1)));
      this.prepared.set(all(present, issues.not(), annul.not(), tooSoon.not()));
    });
    when(correction.mode.valid, () => mode.set(correction.mode.payload));
  }

  private nameSources(): void {
    const { instruction } = this.fromFetch;
    const { operands } = this.decoder.control;
    this.sources.first.valid.set(operands.is("registers", "base"));
    this.sources.first.payload.set(
      physicalRegister(this.params, this.mode, bits(instruction, "rs1")),
    );
    this.sources.second.valid.set(operands.is("registers").and(bits(instruction, "i").eq(0)));
    this.sources.second.payload.set(
      physicalRegister(this.params, this.mode, bits(instruction, "rs2")),
    );
  }

  /** LDD leaves a bubble behind it, which writes its second register. */
  private get behindDoubleLoad(): Bool {
    const { valid, control } = this.toExecute.issued;
    return all(valid, control.result.is("loaded"), control.size.is("double"));
  }

  /** The register that STD or CASA sends to memory beside rd. */
  private get otherStored(): UInt {
    const { instruction } = this.fromFetch;
    const compares = this.decoder.control.operation.is("compareSwap");
    return mux(compares, bits(instruction, "rs2"), bits(instruction, "rd").or(1));
  }

  private mustWait(): Bool {
    const { issued } = this.toExecute;
    const { instruction } = this.fromFetch;
    const { control } = this.decoder;
    // Only bypassable instructions change the window, so register numbers can be compared.
    const usesResult = any(
      this.sources.first.valid.and(bits(instruction, "rs1").eq(issued.destination)),
      this.sources.second.valid.and(bits(instruction, "rs2").eq(issued.destination)),
    );
    const maySetConditions = issued.valid.and(
      issued.control.space.ne("data").or(issued.control.state.is("ancillary")),
    );
    return any(
      all(issued.writes, issued.control.bypassable.not(), usesResult),
      control.flow.is("coprocessorBranch").and(maySetConditions),
      control.readsTwice.and(this.prepared.not()),
      this.behindDoubleLoad,
    ).named("mustWait");
  }

  /** Nothing issues behind an instruction that serialises, until it has committed. */
  private draining(): Bool {
    const { issued, psrWrite } = this.toExecute;
    return any(
      this.correction.mode.valid,
      issued.valid.and(issued.control.serialises),
      psrWrite.valid.and(psrWrite.payload.changesMode),
      this.halt,
    );
  }

  /** This instruction if it `issues`, and otherwise a bubble. */
  private nextSlot(issues: Bool): Issued {
    const { mode, params } = this;
    const { pc, instruction, fault } = this.fromFetch;
    const { issued, psrWrite } = this.toExecute;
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

    const slot = this.types.Issued.of({
      valid: issues,
      pc,
      instruction,
      control,
      writes: all(issues, control.result.ne("none"), destination.ne(0)),
      fetchFault: fault,
      mode: mode.with({ window, trapsEnabled }),
      immediate: immediateOf(instruction, control),
      destination,
      stored: mux(control.readsTwice.and(issues.not()), this.otherStored, rd),
    });
    const oddWord = slot.with({
      control: control.with({ result: "oddWord", bypassable: 0 }),
      writes: 1,
      mode: mode.with({ trapsEnabled }),
      destination: issued.destination.or(1),
    });
    return mux(this.behindDoubleLoad, oddWord, slot);
  }

  private forecastMode(next: Issued): void {
    const { mode } = this;
    mode.trapsEnabled.set(next.mode.trapsEnabled);
    when(next.valid, () => {
      mode.window.set(next.mode.window);
      when(next.control.window.is("return"), () => {
        mode.supervisor.set(this.committed.previousSupervisor);
        mode.trapsEnabled.set(1);
      });
    });
  }
}
