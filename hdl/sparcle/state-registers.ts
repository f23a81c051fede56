/** WIM, TBR, Y and the ancillary registers: what `rd` and `wr` reach, besides the PSR. */

import { ASR, CCC } from "../defs/control-registers.js";
import { ContextMask, Word } from "../defs/processor-ports.js";
import { Bool, cat, lookup, Module, mux, UInt, when } from "../lang/index.js";
import type { Memory, Type } from "../lang/index.js";
import { ContextMasks } from "./context-masks.js";
import { bits, WordAddress, writesState } from "./control.js";
import { StackLimits } from "./stack-limits.js";
import { stageTypes } from "./stages.js";
import { Conditions, Features } from "./status.js";
import type { RegisterShape } from "./windows.js";

const SCRATCH = [ASR.scr0, ASR.scr1, ASR.scr2];
/** The low bits of a register's number tell the scratch words apart. */
const SCRATCH_BITS = 2;
const TRAP_BASE_BITS = 20;
/** A trap table entry holds 2 ** n instructions. */
const ENTRY_BITS = { narrow: 2, wide: 4 };

export class StateRegisters extends Module<RegisterShape> {
  private readonly types = stageTypes(this.params);

  readonly commit = this.input(this.types.Commit);
  readonly committed = this.input(this.types.PsrStatus);
  readonly wake = this.input(ContextMask(this.params.contexts));

  readonly status = this.output(this.types.Status);
  /** The register that the instruction in the memory stage reads. */
  readonly value = this.output(Word);
  readonly trapVector = this.output(WordAddress);
  /** The result in the memory stage, if it is for `%sp`, is below the stack limit. */
  readonly belowLimit = this.output(Bool);

  private readonly masks = this.instance(ContextMasks, { contexts: this.params.contexts });
  private readonly limits = this.instance(StackLimits, { contexts: this.params.contexts });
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
    const { masks, features } = this;
    const { mode, previousSupervisor, interruptMask, handlerStack, psr } = this.committed;
    const y = this.y.read(mode.context).named("currentY");
    const invalidWindows = this.invalidWindows.read(mode.context).named("wim");
    const conditions = this.conditions.read(mode.context).named("ccc");
    this.status.set({
      mode,
      previousSupervisor,
      interruptMask,
      handlerStack,
      psr,
      invalidWindows,
      conditions,
      y,
      features,
      hasHandlerStack: this.limits.hasHandlerStack,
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
    return cat(base, this.commit.lastTrap, UInt(entryBits).zero);
  }

  private read(y: UInt, invalidWindows: UInt, conditions: UInt): void {
    const { instruction, control } = this.commit.executed;
    const number = bits(instruction, "rs1");
    const ancillary = lookup(
      number,
      Word,
      [
        [ASR.hlim, this.limits.handlers],
        [ASR.slim, this.limits.own],
        [ASR.xctl, this.features.asUInt().extend(32)],
        [ASR.ctx, this.committed.mode.context.extend(32)],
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
        ["psr", this.committed.psr],
        ["wim", invalidWindows.extend(32)],
        ["tbr", cat(this.entry(ENTRY_BITS.narrow), UInt(2).zero)],
      ]),
    );
  }

  private write(conditions: UInt): void {
    const { masks, limits } = this;
    const { commits, newY, newFull, blocks } = this.commit;
    const { instruction, control, value } = this.commit.executed;
    const { context } = this.committed.mode;
    const number = bits(instruction, "rd");
    const writesAncillary = commits.and(writesState(control, "ancillary")).named("writesAncillary");
    const writesTo = (...numbers: number[]): Bool => writesAncillary.and(number.is(...numbers));
    const mask = value.truncate(this.params.contexts);

    when(commits.and(writesState(control, "wim")), () =>
      this.invalidWindows.write(context, value.truncate(this.params.windows)),
    );
    when(commits.and(writesState(control, "tbr")), () =>
      this.trapBase.set(value.slice(31, 32 - TRAP_BASE_BITS)),
    );
    when(writesTo(ASR.y).or(newY.valid), () =>
      this.y.write(context, mux(control.bypassable, value, newY.payload)),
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

    limits.currentContext.set(context);
    limits.onHandlerStack.set(this.committed.handlerStack);
    limits.value.set(value);
    limits.writesOwn.set(writesTo(ASR.slim));
    limits.writesHandlers.set(writesTo(ASR.hlim));
    this.belowLimit.set(limits.exceeded);

    masks.current.set(context);
    masks.newDisabled.valid.set(writesTo(ASR.cdm));
    masks.newDisabled.payload.set(mask);
    masks.sleep.set(blocks.and(this.features.switchBlocking));
    masks.wake.set(this.wake.or(mux(writesTo(ASR.wait), mask, 0)));
  }
}
