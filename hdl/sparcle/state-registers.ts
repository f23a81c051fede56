/** WIM, TBR, Y and the ancillary registers: what `rd` and `wr` reach, besides the PSR. */

import { ASR, CCC } from "../defs/control-registers.js";
import type { CpuParameters } from "../defs/parameters.js";
import { ContextMask, InterruptLevel, TrapType, Word } from "../defs/processor-ports.js";
import { Bool, cat, lookup, Module, mux, UInt, Valid, when } from "../lang/index.js";
import type { Memory, Type } from "../lang/index.js";
import { ContextMasks } from "./context-masks.js";
import { bits, Conditions, Features, stageTypes, WordAddress } from "./stages.js";

const SCRATCH = [ASR.scr0, ASR.scr1, ASR.scr2];
/** The low bits of a register's number tell the scratch words apart. */
const SCRATCH_BITS = 2;
const TRAP_BASE_BITS = 20;
/** A trap table entry holds 2 ** n instructions. */
const ENTRY_BITS = { narrow: 2, wide: 4 };

export class StateRegisters extends Module<CpuParameters> {
  private readonly types = stageTypes(this.params);

  readonly executed = this.input(this.types.Executed);
  readonly commits = this.input(Bool);
  readonly mode = this.input(this.types.Mode);
  readonly previousSupervisor = this.input(Bool);
  readonly interruptMask = this.input(InterruptLevel);
  readonly psr = this.input(Word);
  readonly trapType = this.input(TrapType);
  readonly newY = this.input(Valid(Word));
  readonly newFull = this.input(Valid(Bool));
  readonly blocks = this.input(Bool);
  readonly wake = this.input(ContextMask(this.params.contexts));

  readonly status = this.output(this.types.Status);
  /** The register that the instruction in the memory stage reads. */
  readonly value = this.output(Word);
  readonly trapVector = this.output(WordAddress);

  private readonly masks = this.instance(ContextMasks, { contexts: this.params.contexts });
  private readonly features = this.reg(Features, Features.zero);
  private readonly trapBase = this.reg(UInt(TRAP_BASE_BITS), 0);
  private readonly invalidWindows = this.bank(UInt(this.params.windows));
  private readonly y = this.bank(Word);
  private readonly conditions = this.bank(Conditions);
  private readonly scratch = this.bank(Word, 2 ** SCRATCH_BITS);

  private bank(type: Type<UInt>, words = this.params.contexts): Memory<UInt> {
    return this.memory(type, words, { latency: 0, contents: [] });
  }

  protected build(): void {
    const { mode, masks, features } = this;
    const y = this.y.read(mode.context).named("currentY");
    const invalidWindows = this.invalidWindows.read(mode.context).named("wim");
    const conditions = this.conditions.read(mode.context).named("ccc");
    this.status.set({
      mode,
      previousSupervisor: this.previousSupervisor,
      interruptMask: this.interruptMask,
      invalidWindows,
      conditions,
      y,
      features,
      nextReady: masks.next,
      previousReady: masks.previous,
    });
    this.trapVector.set(
      mux(features.wideVectors, this.entry(ENTRY_BITS.wide), this.entry(ENTRY_BITS.narrow)),
    );
    this.read(y, invalidWindows, conditions);
    this.write(conditions);
  }

  private entry(entryBits: number): UInt {
    const base = this.trapBase.slice(TRAP_BASE_BITS - 1, entryBits - ENTRY_BITS.narrow);
    return cat(base, this.trapType, UInt(entryBits).zero);
  }

  private read(y: UInt, invalidWindows: UInt, conditions: UInt): void {
    const { instruction, control } = this.executed;
    const number = bits(instruction, "rs1");
    const ancillary = lookup(
      number,
      Word,
      [
        [ASR.xctl, this.features.asUInt().extend(32)],
        [ASR.ctx, this.mode.context.extend(32)],
        [ASR.cdm, this.masks.disabled.extend(32)],
        [ASR.ccc, conditions.extend(32)],
        [SCRATCH, this.scratch.read(number.truncate(SCRATCH_BITS))],
        [ASR.wait, this.masks.waiting.extend(32)],
      ],
      y,
    ).named("ancillary");
    this.value.set(
      lookup(control.state, Word, [
        [["none", "ancillary"], ancillary],
        ["psr", this.psr],
        ["wim", invalidWindows.extend(32)],
        ["tbr", cat(this.entry(ENTRY_BITS.narrow), UInt(2).zero)],
      ]),
    );
  }

  private write(conditions: UInt): void {
    const { masks, newY, newFull } = this;
    const { instruction, control, value } = this.executed;
    const { context } = this.mode;
    const number = bits(instruction, "rd");
    const writes = this.commits.and(control.late.not());
    const writesAncillary = writes.and(control.state.is("ancillary")).named("writesAncillary");
    const writesTo = (...numbers: number[]): Bool => writesAncillary.and(number.is(...numbers));
    const mask = value.truncate(this.params.contexts);

    when(writes.and(control.state.is("wim")), () =>
      this.invalidWindows.write(context, value.truncate(this.params.windows)),
    );
    when(writes.and(control.state.is("tbr")), () =>
      this.trapBase.set(value.slice(31, 32 - TRAP_BASE_BITS)),
    );
    when(writesTo(ASR.y).or(newY.valid), () =>
      this.y.write(context, mux(control.late, newY.payload, value)),
    );
    when(writesTo(ASR.xctl), () =>
      this.features.set(Features.fromBits(value.truncate(Features.width))),
    );
    when(writesTo(...SCRATCH), () => this.scratch.write(number.truncate(SCRATCH_BITS), value));
    when(writesTo(ASR.ccc).or(newFull.valid), () => {
      const tested = conditions.and(CCC.busy).or(mux(newFull.payload, Conditions.of(CCC.full), 0));
      this.conditions.write(
        context,
        mux(control.accesses, tested, value.truncate(Conditions.width)),
      );
    });

    masks.current.set(context);
    masks.newDisabled.valid.set(writesTo(ASR.cdm));
    masks.newDisabled.payload.set(mask);
    masks.sleep.set(this.blocks.and(this.features.switchBlocking));
    masks.wake.set(this.wake.or(mux(writesTo(ASR.wait), mask, 0)));
  }
}
