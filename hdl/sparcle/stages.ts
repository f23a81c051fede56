/** The values that pass between the stages: fetch, decode, execute and memory. */

import { XCTL } from "../defs/control-registers.js";
import type { CpuParameters } from "../defs/parameters.js";
import { InterruptLevel, Operation, Size, TrapType, Word } from "../defs/processor-ports.js";
import { Bool, Enum, indexWidth, Struct, UInt } from "../lang/index.js";
import type { Type, ValueOf } from "../lang/index.js";
import { CHOICES } from "./isa/behaviour.js";
import { type FieldName, FIELDS } from "./isa/encoding.js";
import { placeWidth } from "./windows.js";

export function bits(instruction: UInt, name: FieldName): UInt {
  return instruction.slice(FIELDS[name][0], FIELDS[name][1]);
}

/** The address of an instruction, without its two low bits. */
export const WordAddress = UInt(30);
export const RegisterNumber = UInt(5);
export const Conditions = UInt(2);

export const Flags = Struct({ negative: Bool, zero: Bool, overflow: Bool, carry: Bool });
export type Flags = ValueOf<typeof Flags>;

export const Psr = Struct({
  version: UInt(8),
  flags: Flags,
  reserved: UInt(6),
  coprocessorEnabled: Bool,
  floatingPointEnabled: Bool,
  interruptMask: InterruptLevel,
  supervisor: Bool,
  previousSupervisor: Bool,
  trapsEnabled: Bool,
  window: UInt(5),
});

/** XCTL, one field for each bit. */
export const Features = Struct(
  Object.fromEntries(
    Object.entries(XCTL)
      .sort(([, a], [, b]) => b - a)
      .map(([name]): [string, Type<Bool>] => [name, Bool]),
  ) as Record<keyof typeof XCTL, Type<Bool>>,
);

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
  /** The result is not known until the memory stage, so it cannot be forwarded from there. */
  late: Bool,
  /** It stores two registers, or compares one and stores another. */
  readsTwice: Bool,
  /** It changes what earlier stages depend on, so nothing issues until it has committed. */
  serialises: Bool,
});
export type Control = ValueOf<typeof Control>;

export function writesPsr({ state, late }: Control): Bool {
  return state.is("psr").and(late.not());
}

/** What the instruction in the execute stage means for the one being decoded, if it writes the PSR. */
export const PsrWrite = Struct({
  /** It changes CWP, S or PS, so it serialises. */
  changesMode: Bool,
  trapsEnabled: Bool,
});

/** How the memory stage moves the whole pipeline. */
export const Pace = Struct({
  /** The memory stage is finished with what it holds, and the execute stage moves into it. */
  advance: Bool,
  /** The instruction in the memory stage traps, and all later ones are dropped. */
  trap: Bool,
  /** The cycle after a trap, in which the state changes and the next fetch is made. */
  entering: Bool,
  /** With `entering`: the trap is a hardware context switch. */
  switching: Bool,
});

/** The types whose widths depend on the numbers of contexts and windows. */
export function stageTypes(parameters: CpuParameters) {
  const Context = UInt(indexWidth(parameters.contexts));
  const Window = UInt(indexWidth(parameters.windows));
  /** An address in the register file. */
  const Place = UInt(placeWidth(parameters));
  const Mode = Struct({ context: Context, window: Window, supervisor: Bool, trapsEnabled: Bool });

  return {
    Context,
    Window,
    Place,
    Mode,

    /** From decode to execute. A bubble is not `valid`, and has the next instruction's `pc`. */
    Issued: Struct({
      valid: Bool,
      pc: WordAddress,
      instruction: Word,
      fetchFault: Bool,
      control: Control,
      /** The mode that the instruction starts in, but the window that it ends in. */
      mode: Mode,
      immediate: Word,
      /** The bubble behind LDD writes too. */
      writes: Bool,
      destination: RegisterNumber,
      /** The register whose value the memory stage will need. */
      stored: RegisterNumber,
    }),

    /** From execute to memory. */
    Executed: Struct({
      valid: Bool,
      pc: WordAddress,
      instruction: Word,
      control: Control,
      window: Window,
      a: Word,
      b: Word,
      /** What the ALU gave: a result, an address, or the value for a state register. */
      value: Word,
      asi: UInt(8),
      requests: Bool,
      traps: Bool,
      trapType: TrapType,
      writes: Bool,
      place: Place,
      /** The context to move to, if this moves to one. */
      target: Context,
    }),

    /** The committed state, as far as the stages need it. */
    Status: Struct({
      mode: Mode,
      previousSupervisor: Bool,
      interruptMask: InterruptLevel,
      invalidWindows: UInt(parameters.windows),
      conditions: Conditions,
      y: Word,
      features: Features,
      /** The nearest ready contexts. Each is the current one if no other is ready. */
      nextReady: Context,
      previousReady: Context,
    }),
  };
}

type StageTypes = ReturnType<typeof stageTypes>;
export type Mode = ValueOf<StageTypes["Mode"]>;
export type Issued = ValueOf<StageTypes["Issued"]>;
export type Executed = ValueOf<StageTypes["Executed"]>;
export type Status = ValueOf<StageTypes["Status"]>;
