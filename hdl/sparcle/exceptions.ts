/** Finds, in the execute stage, the trap that an instruction will take before it touches memory. */

import { ASI, FIRST_USER_ASI } from "../defs/asi.js";
import { ASR, FIRST_ASR, PSR } from "../defs/control-registers.js";
import { InterruptLevel, TrapType, Word } from "../defs/processor-ports.js";
import { TRAP, TRAP_RANGE } from "../defs/traps.js";
import { all, any, Bool, lookup, Module, mux, select, UInt, Valid } from "../lang/index.js";
import type { Like } from "../lang/index.js";
import { bits } from "./control.js";
import { STORE_BARRIER_ASR } from "./isa/encoding.js";
import { stageTypes } from "./stages.js";
import type { RegisterShape } from "./windows.js";

/** The type that lies `offset` into a family of traps. */
export function trapIn(family: keyof typeof TRAP_RANGE, offset: UInt): UInt {
  const { base, count } = TRAP_RANGE[family];
  return offset.resize(Math.log2(count)).extend(TrapType.width).or(base);
}

/** Whether an interrupt of this level gets past the mask. The highest always does. */
export function unmasked(level: UInt, mask: UInt): Bool {
  return level.gt(mask).or(level.andReduce());
}

function below(value: UInt, limit: number): Bool {
  return limit >= 2 ** value.width ? Bool.of(1) : value.lt(limit);
}

export class Exceptions extends Module<RegisterShape> {
  private readonly types = stageTypes(this.params);

  readonly issued = this.input(this.types.Issued);
  readonly status = this.input(this.types.Status);
  readonly interruptLevel = this.input(InterruptLevel);
  readonly a = this.input(Word);
  readonly b = this.input(Word);
  readonly sum = this.input(Word);
  readonly conditionHolds = this.input(Bool);
  readonly unitTrap = this.input(Valid(TrapType));
  /** If it is not valid, the type is that of the tag overflow that the memory stage can still find. */
  readonly trap = this.output(Valid(TrapType));

  protected build(): void {
    const { status, interruptLevel } = this;
    const { control, mode, fetchFault } = this.issued;
    const { opcodes } = status.features;
    const invalidWindow = status.invalidWindows.bit(mode.window).named("invalidWindow");
    const coprocessorBranch = control.flow.is("coprocessorBranch");

    const byPriority: readonly (readonly [Bool, Like<UInt>])[] = [
      [
        mode.trapsEnabled.and(unmasked(interruptLevel, status.interruptMask)),
        trapIn("interrupt", interruptLevel),
      ],
      [fetchFault, TRAP.instructionAccess],
      [control.extension.and(opcodes.not()), TRAP.illegalInstruction],
      [mode.supervisor.not().and(this.privileged()), TRAP.privilegedInstruction],
      [control.needs.is("floatingPoint"), TRAP.floatingPointDisabled],
      [control.needs.is("coprocessor"), TRAP.coprocessorDisabled],
      [coprocessorBranch.and(opcodes.not()), TRAP.coprocessorDisabled],
      [this.illegal(), TRAP.illegalInstruction],
      [control.window.is("save").and(invalidWindow), TRAP.windowOverflow],
      [control.window.is("restore", "return").and(invalidWindow), TRAP.windowUnderflow],
    ];
    this.trap.valid.set(any(...byPriority.map(([raised]) => raised), this.operandsTrap()));
    this.trap.payload.set(select(byPriority, this.operandTrapType()));
  }

  /** The traps of lowest priority, which depend on the operands and so are known last. */
  private operandsTrap(): Bool {
    const { a, b } = this;
    const { control } = this.issued;
    return any(
      this.misaligned(),
      control.tags.is("future").and(a.bit(0).or(b.bit(0))),
      this.unitTrap.valid,
      control.flow.is("trap").and(this.conditionHolds),
    ).named("operandsTrap");
  }

  /** An instruction can take only one of those, so the type need not wait to know whether it does. */
  private operandTrapType(): UInt {
    const { control } = this.issued;
    const future = this.placeholder();
    const touches = control.tags.is("future").or(control.accesses);
    return select(
      [
        [control.flow.is("trap"), trapIn("software", this.sum)],
        [
          all(this.status.features.futureVectors, touches, future.found),
          trapIn("future", future.register),
        ],
        [control.size.ne("byte"), TRAP.misalignedAddress],
        [control.result.is("unit"), this.unitTrap.payload],
      ],
      TrapType.of(TRAP.tagOverflow),
    );
  }

  /** `wr`, which is bypassable, names its register in rd, and `rd` names it in rs1. */
  private get ancillary(): UInt {
    const { instruction, control } = this.issued;
    return mux(control.bypassable, bits(instruction, "rd"), bits(instruction, "rs1"));
  }

  private privileged(): Bool {
    const { instruction, control } = this.issued;
    const asi = bits(instruction, "asi");
    const openSpace = any(
      this.status.features.opcodes.and(asi.ge(FIRST_USER_ASI)),
      control.operation.is("compareSwap").and(asi.eq(ASI.userData)),
    ).and(bits(instruction, "i").eq(0));
    return any(
      control.privileged,
      control.space.is("alternate").and(openSpace.not()),
      control.state.is("ancillary").and(this.ancillary.ge(FIRST_ASR)),
    ).named("privileged");
  }

  private illegal(): Bool {
    const { instruction, control, mode } = this.issued;
    const { contexts, windows } = this.params;
    const { ancillary } = this;
    const rd = bits(instruction, "rd");
    const barrier = all(control.bypassable.not(), ancillary.eq(STORE_BARRIER_ASR), rd.eq(0));
    const assigned = any(ancillary.eq(ASR.y), ancillary.ge(FIRST_ASR), barrier);
    const value = this.a.xor(this.b);
    const outOfRange = any(
      control.state.is("psr").and(below(value.truncate(Math.log2(PSR.cwp + 1)), windows).not()),
      all(control.state.is("ancillary"), rd.eq(ASR.ctx), this.noSuchContext(value, contexts)),
    );
    return any(
      control.needs.is("unimplemented"),
      control.space.is("alternate").and(bits(instruction, "i").eq(1)),
      control.size.is("double").and(rd.bit(0)),
      control.window.is("return").and(mode.trapsEnabled),
      control.state.is("ancillary").and(assigned.not()),
      control.bypassable.and(outOfRange),
    ).named("illegal");
  }

  /** Written so that it needs no 32-bit carry chain. */
  private noSuchContext(value: UInt, contexts: number): Bool {
    const { width } = this.types.Context;
    return value
      .shr(width)
      .ne(0)
      .or(below(value.truncate(width), contexts).not());
  }

  private misaligned(): Bool {
    const mustBeClear = lookup(this.issued.control.size, UInt(3), [
      ["byte", 0],
      ["half", 1],
      ["word", 3],
      ["double", 7],
    ]);
    return this.sum.truncate(3).and(mustBeClear).ne(0).named("misaligned");
  }

  /** The first operand register that holds a placeholder: a value with its low bit set. */
  private placeholder(): { found: Bool; register: UInt } {
    const { instruction } = this.issued;
    const inFirst = this.a.bit(0);
    return {
      found: inFirst.or(this.b.bit(0).and(bits(instruction, "i").eq(0))),
      register: mux(inFirst, bits(instruction, "rs1"), bits(instruction, "rs2")),
    };
  }
}
