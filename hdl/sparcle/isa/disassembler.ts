/** Instruction words as text, in the GNU assembler's syntax. */

import { ASR } from "../../defs/control-registers.js";
import { CONDITIONS, field, registerName, signedField } from "./encoding.js";
import { type Instruction, lookUp } from "./instructions.js";

function hex(value: number): string {
  return `0x${(value >>> 0).toString(16)}`;
}

function ancillary(index: number): string {
  return index === ASR.y ? "%y" : `%asr${index}`;
}

function operand(word: number): string {
  return field(word, "i") ? String(signedField(word, "simm13")) : registerName(field(word, "rs2"));
}

function address(word: number): string {
  const base = registerName(field(word, "rs1"));
  const offset = operand(word);
  if (offset === "%g0") return base;
  return base === "%g0" && field(word, "i") ? offset : `${base} + ${offset}`;
}

/** How each variable part of an instruction's syntax is shown. */
const PARTS: Record<string, (word: number, pc: number) => string> = {
  rd: (word) => registerName(field(word, "rd")),
  rs1: (word) => registerName(field(word, "rs1")),
  rs2: (word) => registerName(field(word, "rs2")),
  rdNumber: (word) => String(field(word, "rd")),
  rdAncillary: (word) => ancillary(field(word, "rd")),
  rs1Ancillary: (word) => ancillary(field(word, "rs1")),
  operand,
  address,
  asi: (word) => hex(field(word, "asi")),
  imm22: (word) => hex(field(word, "imm22")),
  high: (word) => `%hi(${hex(field(word, "imm22") << 10)})`,
  near: (word, pc) => hex(pc + 4 * signedField(word, "imm22")),
  far: (word, pc) => hex(pc + 4 * signedField(word, "disp30")),
  opaque: hex,
};

/** The usual short forms. */
const ALIASES: readonly (readonly [RegExp, string])[] = [
  [/^sethi %hi\(0x0\), %g0$/, "nop"],
  [/^or %g0, (.*)$/, "mov $1"],
  [/^subcc (.*), %g0$/, "cmp $1"],
  [/^jmpl %i7 \+ 8, %g0$/, "ret"],
  [/^jmpl %o7 \+ 8, %g0$/, "retl"],
  [/^jmpl (.*), %g0$/, "jmp $1"],
  [/^(save|restore) %g0, %g0, %g0$/, "$1"],
  [/^rd %asr15, %g0$/, "stbar"],
];

function mnemonic({ name, op, conditions }: Instruction, word: number): string {
  if (conditions === undefined) return name;
  const annul = op === 0 && field(word, "annul") ? ",a" : "";
  return name + CONDITIONS[conditions][field(word, "cond")] + annul;
}

/** The text of the instruction `word`, found at address `pc`. */
export function disassemble(word: number, pc: number): string {
  const instruction = lookUp(word);
  if (instruction === undefined) return `.word ${hex(word)}`;
  const operands = instruction.syntax.replace(/\{(\w+)\}/g, (_, part: string) =>
    PARTS[part](word, pc),
  );
  const text = `${mnemonic(instruction, word)} ${operands}`;
  const alias = ALIASES.find(([pattern]) => pattern.test(text));
  return alias === undefined ? text : text.replace(...alias);
}
