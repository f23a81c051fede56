/** An instruction as the pipeline sees it: its fields, and its decoded control. */

import { Operation, Size } from "../defs/processor-ports.js";
import { Bool, Enum, Struct, UInt } from "../lang/index.js";
import type { ValueOf } from "../lang/index.js";
import { CHOICES } from "./isa/behaviour.js";
import { type FieldName, FIELDS } from "./isa/encoding.js";

export function bits(instruction: UInt, name: FieldName): UInt {
  return instruction.slice(FIELDS[name][0], FIELDS[name][1]);
}

/** The address of an instruction, without its two low bits. */
export const WordAddress = UInt(30);
export const RegisterNumber = UInt(5);

type StateRegister = Exclude<(typeof CHOICES.state)[number], "none">;

export const AluOperation = Enum("Alu", CHOICES.alu);

/** A row of the instruction table, and what follows from it. */
export const Control = Struct({
  operands: Enum("Operands", CHOICES.operands),
  alu: AluOperation,
  tags: Enum("Tags", CHOICES.tags),
  result: Enum("Result", CHOICES.result),
  flow: Enum("Flow", CHOICES.flow),
  window: Enum("Window", CHOICES.window),
  context: Enum("Context", CHOICES.context),
  state: Enum("State", CHOICES.state),
  size: Size,
  space: Enum("Space", CHOICES.space),
  needs: Enum("Needs", CHOICES.needs),
  invert: Bool,
  withCarry: Bool,
  signed: Bool,
  setsFlags: Bool,
  privileged: Bool,
  extension: Bool,
  asi: UInt(8),
  accesses: Bool,
  operation: Operation,
  /** Its result, if it has one, is the ALU's. Any other comes too late for the next instruction. */
  bypassable: Bool,
  /** It stores two registers, or compares one and stores another. */
  readsTwice: Bool,
  /** It changes what earlier stages depend on, so nothing issues until it has committed. */
  serialises: Bool,
});
export type Control = ValueOf<typeof Control>;

/** Of the instructions that name a state register, `rd` is not bypassable and `wr` is. */
export function writesState({ state, bypassable }: Control, register: StateRegister): Bool {
  return state.is(register).and(bypassable);
}
