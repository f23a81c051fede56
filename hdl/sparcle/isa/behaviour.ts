/** The columns of the instruction table: what an instruction asks of each part of the pipeline. */

/** The columns that choose one of several things. */
export const CHOICES = {
  /** What the ALU is given: rs1 and rs2 or simm13; the PC and a displacement; imm22; rs1 alone. */
  operands: ["registers", "near", "far", "high", "base"],
  alu: ["and", "or", "xor", "second", "sum", "left", "right"],
  /** Tagged arithmetic: tags set V; V traps; only bit 0 is a tag, and it traps. */
  tags: ["none", "flag", "trap", "future"],
  /** What is written to rd. All but `alu` are known only in the memory stage. */
  result: ["none", "alu", "link", "loaded", "unit", "state", "oddWord"],
  flow: ["next", "jump", "branch", "coprocessorBranch", "trap"],
  window: ["stay", "save", "restore", "return"],
  context: ["stay", "next", "previous"],
  /** The state register that is read, if `result` is `state`, or else written. */
  state: ["none", "ancillary", "psr", "wim", "tbr"],
  access: ["none", "load", "store", "swap", "compareSwap", "flush"],
  /** The size of an access, and the alignment that the sum must have. */
  size: ["byte", "half", "word", "double"],
  /** Where the ASI comes from: the mode, the instruction's field, or the `asi` column. */
  space: ["data", "alternate", "implied"],
  /** The absent unit that the instruction needs. */
  needs: ["nothing", "floatingPoint", "coprocessor", "unimplemented"],
} as const;

type Choices = { readonly [Column in keyof typeof CHOICES]: (typeof CHOICES)[Column][number] };

export interface Behaviour extends Choices {
  /** Complements the second operand. With `sum`, subtracts. */
  readonly invert: boolean;
  readonly withCarry: boolean;
  readonly signed: boolean;
  readonly setsFlags: boolean;
  readonly privileged: boolean;
  /** One of Sparcle's additions: illegal until XCTL enables it. */
  readonly extension: boolean;
  readonly asi: number;
}

export const DEFAULT_BEHAVIOUR: Behaviour = {
  operands: "registers",
  alu: "sum",
  tags: "none",
  result: "none",
  flow: "next",
  window: "stay",
  context: "stay",
  state: "none",
  access: "none",
  size: "byte",
  space: "data",
  needs: "nothing",
  invert: false,
  withCarry: false,
  signed: false,
  setsFlags: false,
  privileged: false,
  extension: false,
  asi: 0,
};
