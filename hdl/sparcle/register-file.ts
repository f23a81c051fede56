/**
 * The registers of all contexts, in block RAM, with forwarding. Two operands are named in the decode
 * stage and arrive in the execute stage. The data of a store is named and arrives one stage later,
 * so it never waits for a load. %g0 is a word like any other, which is never written.
 */

import { Word } from "../defs/processor-ports.js";
import { Bool, Module, mux, reg, when } from "../lang/index.js";
import type { UInt, Valid } from "../lang/index.js";
import { WordAddress } from "./control.js";
import { PipelineControl, stageTypes } from "./stages.js";
import { registerFileWords, type RegisterShape } from "./windows.js";

export class RegisterFile extends Module<RegisterShape> {
  private readonly types = stageTypes(this.params);

  readonly pipeline = this.input(PipelineControl);
  readonly decode = this.input(this.types.Sources);
  readonly execute = this.input(this.types.OperandPort);
  readonly writeBack = this.input(this.types.ResultPort);
  /** Nothing needs forwarding after a move between contexts, because it serialises. */
  readonly contextSwitch = this.input(this.types.SwitchRegisters);
  /** A trap and the cycle after it steal the first port, to read where a context is to resume. */
  readonly resumeAddress = this.output(WordAddress);
  readonly inspect = this.input(this.types.InspectPort);

  private readonly words = this.memory(Word, registerFileWords(this.params), {
    latency: 1,
    readDuringWrite: "dontCare",
    contents: [],
  });
  /** It stands in for a word that was written while it was read. */
  private readonly lastResult = this.reg(Word, 0);
  private readonly storedWasWritten = this.reg(Bool, 0);

  protected build(): void {
    const { words, execute, writeBack, contextSwitch, inspect, lastResult } = this;
    const { first, second } = this.decode;
    const { destination, result } = writeBack;
    const { advance, flush, entering } = this.pipeline;
    const firstRegister = mux(flush.or(entering), contextSwitch.resume, first.payload);
    const firstWord = words.read(firstRegister, advance.or(flush)).named("firstWord");
    const secondWord = words.read(second.payload, advance).named("secondWord");
    const storedWord = words.read(execute.stored, advance).named("storedWord");

    execute.a.set(this.forward("first", first, firstWord, execute.pc));
    execute.b.set(this.forward("second", second, secondWord, execute.immediate));
    writeBack.stored.set(mux(this.storedWasWritten, lastResult, storedWord));
    writeBack.written.set(lastResult);
    this.resumeAddress.set(firstWord.slice(31, 2));
    inspect.value.set(words.read(inspect.register.payload, inspect.register.valid));

    when(advance, () => {
      when(destination.valid, () => words.write(contextSwitch.result, result));
      lastResult.set(result);
      this.storedWasWritten.set(destination.valid.and(destination.payload.eq(execute.stored)));
    });
  }

  /** The choice is made a cycle early, and the RAM's word, which comes last, is chosen last. */
  private forward(name: string, source: Valid<UInt>, word: UInt, substitute: UInt): UInt {
    const writtenBy = (stage: Valid<UInt>): Bool =>
      stage.valid.and(stage.payload.eq(source.payload));
    const newest = writtenBy(this.execute.destination);
    const older = writtenBy(this.writeBack.destination);
    const fromRam = reg(Bool, 0).named(`${name}FromRam`);
    const isNewest = reg(Bool, 0).named(`${name}IsNewest`);
    const isRegister = reg(Bool, 0).named(`${name}IsRegister`);
    when(this.pipeline.advance, () => {
      fromRam.set(source.valid.and(newest.or(older).not()));
      isNewest.set(newest);
      isRegister.set(source.valid);
    });
    const forwarded = mux(isNewest, this.writeBack.bypassed, this.lastResult);
    return mux(fromRam, word, mux(isRegister, forwarded, substitute).named(`${name}Bypass`));
  }
}
