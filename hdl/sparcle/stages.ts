/** What passes between the stages, and between them and the register file. */

import { Flags } from "../defs/execution-unit.js";
import { TrapType, Word } from "../defs/processor-ports.js";
import { Bool, Bundle, Flipped, Struct, UInt, Valid } from "../lang/index.js";
import type { ValueOf } from "../lang/index.js";
import { Control, RegisterNumber, WordAddress } from "./control.js";
import { statusTypes } from "./status.js";
import { physicalWidth, type RegisterShape } from "./windows.js";

/** How the memory stage moves the whole pipeline, which goes in lock step. */
export const PipelineControl = Struct({
  /** The memory stage is finished with what it holds, and every instruction moves on. */
  advance: Bool,
  /** The instruction in the memory stage traps. It and all later ones become bubbles. */
  flush: Bool,
  /** The cycle after a trap, in which the state changes and the next fetch is made. It advances. */
  entering: Bool,
  /** With `entering`: the trap is a hardware context switch. */
  switching: Bool,
});

export const FetchToDecode = Bundle({
  pc: WordAddress,
  arrived: Bool,
  instruction: Word,
  fault: Bool,
  /** The decode stage is finished with `pc`. */
  consumed: Flipped(Bool),
  /** The mode of the instruction being decoded. */
  supervisor: Flipped(Bool),
});

export const ExecuteToFetch = Struct({
  jump: Valid(WordAddress),
  /** A FLUSH is being made, so what is being fetched now may be out of date. */
  refetch: Bool,
});

/** Where fetching goes on after a trap. */
export const TrapEntry = Struct({
  vector: WordAddress,
  /** In a hardware switch, the new context's PC and then its nPC. */
  resumeAddress: WordAddress,
  supervisor: Bool,
});

/** What a write of the PSR, in the execute stage, means for the instruction being decoded. */
const PsrWrite = Struct({
  /** It changes CWP, S or PS, so it serialises. */
  changesMode: Bool,
  trapsEnabled: Bool,
});

/** The fields that pass from each stage register to the next. */
const SLOT = {
  /** A bubble is not valid, and has the next instruction's `pc`. */
  valid: Bool,
  pc: WordAddress,
  instruction: Word,
  control: Control,
  /** A bubble may write too: the one behind LDD, and the two that a trap leaves. */
  writes: Bool,
};

/** The types whose widths depend on the numbers of contexts and windows. */
export function stageTypes(shape: RegisterShape) {
  const status = statusTypes(shape);
  const { Context, Window, Mode } = status;
  /** An address in the register file. */
  const PhysicalRegister = UInt(physicalWidth(shape));

  /** The stage register between decode and execute. */
  const Issued = Struct({
    ...SLOT,
    fetchFault: Bool,
    /** The mode that the instruction starts in, but the window that it ends in. */
    mode: Mode,
    immediate: Word,
    destination: RegisterNumber,
    /** The register whose value the memory stage will need. */
    stored: RegisterNumber,
  });

  /** The stage register between execute and memory. */
  const Executed = Struct({
    ...SLOT,
    window: Window,
    a: Word,
    b: Word,
    /** What the ALU gave: a result, an address, or the value for a state register. */
    value: Word,
    asi: UInt(8),
    requests: Bool,
    /** `value` is for `%sp`, and traps are enabled. */
    movesStack: Bool,
    traps: Bool,
    trapType: TrapType,
    destination: PhysicalRegister,
    /** The context to move to, if this moves to one. */
    target: Context,
  });

  return {
    ...status,
    Issued,
    Executed,

    DecodeToExecute: Bundle({
      issued: Issued,
      /** The branch in the execute stage annuls the instruction being decoded. */
      annul: Flipped(Bool),
      psrWrite: Flipped(Valid(PsrWrite)),
    }),

    ExecuteToMemory: Struct({
      executed: Executed,
      /** The condition codes once `executed` has committed, unless an execution unit sets them. */
      flags: Flags,
      /** The address of the instruction behind, from the ALU and not yet registered. */
      nextAddress: Word,
    }),

    /** What the instruction in the memory stage does to the state. */
    Commit: Struct({
      executed: Executed,
      /** It cannot trap, except by a fault of its access. */
      commits: Bool,
      retires: Bool,
      result: Word,
      /** The second word that LDD loads. */
      oddResult: Word,
      flags: Flags,
      /** The condition codes from an execution unit, a cycle after its result. */
      unitFlags: Valid(Flags),
      newY: Valid(Word),
      newFull: Valid(Bool),
      /** The access failed for want of something that the CMMU will announce with a wake. */
      blocks: Bool,
      lastTrap: TrapType,
      /** A trap came while traps were disabled. Only reset ends this. */
      stopped: Bool,
    }),

    /** The registers that the decode stage reads. */
    Sources: Struct({ first: Valid(PhysicalRegister), second: Valid(PhysicalRegister) }),

    /** From the execute stage to the register file. */
    OperandPort: Bundle({
      /** These stand in for a first and a second source that are not valid. */
      pc: Word,
      immediate: Word,
      a: Flipped(Word),
      b: Flipped(Word),
      destination: Valid(PhysicalRegister),
      /** The register whose value the memory stage will need. */
      stored: PhysicalRegister,
    }),

    /** From the memory stage to the register file. */
    ResultPort: Bundle({
      destination: Valid(PhysicalRegister),
      result: Word,
      /** The same value, but sooner, if the result is bypassable. */
      bypassed: Word,
      stored: Flipped(Word),
      /** The last cycle's `result`. */
      written: Flipped(Word),
    }),

    /** The registers that a move between contexts reaches. */
    SwitchRegisters: Struct({
      /** Where the result goes: its `destination`, unless NEXTF or PREVF takes it along. */
      result: PhysicalRegister,
      /** The saved PC of the next ready context; while `entering`, the nPC of the one chosen. */
      resume: PhysicalRegister,
    }),

    /** For simulation reports. Synthesis removes it. */
    InspectPort: Bundle({ register: Valid(PhysicalRegister), value: Flipped(Word) }),
  };
}

type StageTypes = ReturnType<typeof stageTypes>;
export type Issued = ValueOf<StageTypes["Issued"]>;
export type Executed = ValueOf<StageTypes["Executed"]>;
