/**
 * The port between Sparcle's pipeline and a long operation. A unit sees each of its instructions
 * twice: in the execute stage, where it may refuse it with a trap, and in the memory stage, where it
 * takes as many cycles as it needs. Nothing traps after that, so a unit never has to undo its work.
 *
 *     cycle      0    1    2    3    4
 *     preview    A    B    B    B    C
 *     request    -    A    A    A    B
 *     done       -    0    0    1    1
 */

import { assert, Bool, Bundle, Flipped, Module, reg, Struct, Valid, when } from "../lang/index.js";
import type { Like, UInt, ValueOf } from "../lang/index.js";
import { TrapType, Word } from "./processor-ports.js";

/** The integer condition codes. */
export const Flags = Struct({ negative: Bool, zero: Bool, overflow: Bool, carry: Bool });
export type Flags = ValueOf<typeof Flags>;

/** An instruction word, with the values of `rs1` and of `rs2` or the immediate. */
export const UnitOperands = Struct({ instruction: Word, a: Word, b: Word });

/**
 * The execute stage's half. It may show anything: another unit's instruction, or one that a trap
 * will flush. But in the cycle before a request first appears, it shows that request's operands.
 */
export const UnitPreview = Bundle({
  operands: UnitOperands,
  /** The trap that these operands take, in the same cycle. No request follows for them. */
  trap: Flipped(Valid(TrapType)),
});

export const UnitRequest = Struct({
  operands: UnitOperands,
  /** The instruction table's column of this name. */
  signed: Bool,
  /** As every earlier instruction has left them. */
  y: Word,
  flags: Flags,
});
export type UnitRequest = ValueOf<typeof UnitRequest>;

export const UnitResponse = Struct({
  /** Counts only with a request, and the other fields only with it. */
  done: Bool,
  result: Word,
  y: Valid(Word),
  /** For an instruction that sets the condition codes. N and Z follow from the result. */
  overflow: Bool,
  carry: Bool,
});
export type UnitResponse = ValueOf<typeof UnitResponse>;

/**
 * The memory stage's half. A request stays unchanged until it is `done`, which may be at once. The
 * instruction commits in that cycle, and the next may bring a new request.
 */
export const UnitOperation = Bundle({
  request: Valid(UnitRequest),
  response: Flipped(UnitResponse),
});

/** Written from the pipeline's side. */
export const ExecutionUnitPort = Bundle({ preview: UnitPreview, operation: UnitOperation });
export type ExecutionUnitPort = ValueOf<typeof ExecutionUnitPort>;

/** The port's timing rules. */
export function checkExecutionUnitPort({ preview, operation }: ExecutionUnitPort): void {
  const { request, response } = operation;
  const previewed = reg(UnitOperands, UnitOperands.zero).named("previewed");
  const refused = reg(Bool, 0).named("refused");
  const held = reg(Bool, 0).named("held");
  const heldRequest = reg(UnitRequest, UnitRequest.zero).named("heldRequest");
  previewed.set(preview.operands);
  refused.set(preview.trap.valid);
  held.set(request.valid.and(response.done.not()));
  heldRequest.set(request.payload);
  when(held, () => {
    assert(request.valid.and(request.payload.eq(heldRequest)), "a unit's held request changed");
  }).elseWhen(request.valid, () => {
    assert(request.payload.operands.eq(previewed), "a unit's request was not previewed");
    assert(refused.not(), "a unit was asked for an operation that it had refused");
  });
}

/** What a unit drives. What it leaves out it never does: trap, wait, write Y, or set V or C. */
export interface UnitAnswer {
  readonly trap?: { readonly when: Bool; readonly type: number };
  readonly done?: Bool;
  readonly result: UInt;
  readonly y?: UInt;
  readonly overflow?: Like<Bool>;
  readonly carry?: Like<Bool>;
}

export abstract class ExecutionUnit extends Module {
  readonly port = this.input(ExecutionUnitPort);

  protected answer(answer: UnitAnswer): void {
    const { trap, done = 1, result, y, overflow = 0, carry = 0 } = answer;
    this.port.preview.trap.set({ valid: trap?.when ?? 0, payload: trap?.type ?? 0 });
    this.port.operation.response.set({
      done,
      result,
      y: { valid: Bool.of(y !== undefined), payload: y ?? 0 },
      overflow,
      carry,
    });
  }
}
