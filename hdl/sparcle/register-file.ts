/**
 * The registers of all contexts, in block RAM, with forwarding. Two operands are named in the decode
 * stage and arrive in the execute stage. The data of a store is named and arrives one stage later,
 * so it never waits for a load. %g0 is a word like any other, which is never written.
 */

import type { CpuParameters } from "../defs/parameters.js";
import { Word } from "../defs/processor-ports.js";
import { Bool, Module, mux, reg, type UInt, Valid, when } from "../lang/index.js";
import type { ValueOf } from "../lang/index.js";
import { Pace, stageTypes } from "./stages.js";
import { registerFileWords } from "./windows.js";

type MaybePlace = ValueOf<ReturnType<typeof Valid<UInt>>>;

export class RegisterFile extends Module<CpuParameters> {
  private readonly types = stageTypes(this.params);

  readonly pace = this.input(Pace);
  /** From the decode stage. */
  readonly first = this.input(Valid(this.types.Place));
  readonly second = this.input(Valid(this.types.Place));
  /** From the execute stage: what stands in for a source that is not valid, and what it writes. */
  readonly pc = this.input(Word);
  readonly immediate = this.input(Word);
  readonly executing = this.input(Valid(this.types.Place));
  readonly storedPlace = this.input(this.types.Place);
  /** From the memory stage: what it writes, and that value if it came from the ALU. */
  readonly writing = this.input(Valid(this.types.Place));
  /** The same place, except after a move between contexts, when nothing needs forwarding. */
  readonly resultPlace = this.input(this.types.Place);
  readonly result = this.input(Word);
  readonly earlyResult = this.input(Word);
  /** A trap and the cycle after it borrow the first port, to read where a context is to resume. */
  readonly resumePlace = this.input(this.types.Place);
  /** For simulation reports. Synthesis removes this port. */
  readonly inspect = this.input(Valid(this.types.Place));

  readonly a = this.output(Word);
  readonly b = this.output(Word);
  readonly stored = this.output(Word);
  readonly resumeAddress = this.output(Word);
  readonly inspected = this.output(Word);
  /** The last cycle's `result`. It stands in for a word that was written while it was read. */
  readonly written = this.output(Word);

  private readonly words = this.memory(Word, registerFileWords(this.params), {
    latency: 1,
    readDuringWrite: "dontCare",
    contents: [],
  });
  private readonly lastResult = this.reg(Word, 0);
  private readonly storedWasWritten = this.reg(Bool, 0);

  protected build(): void {
    const { words, writing, first, second, lastResult } = this;
    const { advance, trap, entering } = this.pace;
    const firstPlace = mux(trap.or(entering), this.resumePlace, first.payload);
    const firstWord = words.read(firstPlace, advance.or(trap)).named("firstWord");
    const secondWord = words.read(second.payload, advance).named("secondWord");
    const storedWord = words.read(this.storedPlace, advance).named("storedWord");

    this.a.set(this.forward("first", first, firstWord, this.pc));
    this.b.set(this.forward("second", second, secondWord, this.immediate));
    this.stored.set(mux(this.storedWasWritten, lastResult, storedWord));
    this.resumeAddress.set(firstWord);
    this.inspected.set(words.read(this.inspect.payload, this.inspect.valid));
    this.written.set(lastResult);

    when(advance, () => {
      when(writing.valid, () => words.write(this.resultPlace, this.result));
      lastResult.set(this.result);
      this.storedWasWritten.set(writing.valid.and(writing.payload.eq(this.storedPlace)));
    });
  }

  /** The choice is made a cycle early, and the RAM's word, which comes last, is chosen last. */
  private forward(name: string, source: MaybePlace, word: UInt, substitute: UInt): UInt {
    const writtenBy = (stage: MaybePlace): Bool =>
      stage.valid.and(stage.payload.eq(source.payload));
    const [newest, older] = [writtenBy(this.executing), writtenBy(this.writing)];
    const fromRam = reg(Bool, 0).named(`${name}FromRam`);
    const isNewest = reg(Bool, 0).named(`${name}IsNewest`);
    const isRegister = reg(Bool, 0).named(`${name}IsRegister`);
    when(this.pace.advance, () => {
      fromRam.set(source.valid.and(newest.or(older).not()));
      isNewest.set(newest);
      isRegister.set(source.valid);
    });
    const forwarded = mux(isNewest, this.earlyResult, this.lastResult);
    return mux(fromRam, word, mux(isRegister, forwarded, substitute).named(`${name}Bypass`));
  }
}
