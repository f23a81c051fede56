/**
 * A small assembler, so that the processor's benches need no cross-compiler. It reads what the
 * disassembler writes, and labels, `!` comments, `;`, `set`, `.word`, `.org` and `.align`.
 */

import { ASR } from "../../defs/control-registers.js";
import { CONDITIONS, type FieldName, fieldWidth, place } from "./encoding.js";
import { INSTRUCTIONS } from "./instructions.js";

export interface Image {
  /** The words from address 0 up. */
  readonly words: readonly number[];
  readonly labels: ReadonlyMap<string, number>;
}

interface Position {
  readonly pc: number;
  readonly labels: ReadonlyMap<string, number>;
}

const REGISTER = "%(?:[goli][0-7]|sp|fp)";
const VALUE = "(?:%hi\\(|%lo\\()?[-+\\w.]+\\)?";
const ANCILLARY = `%(?:asr\\d+|${Object.keys(ASR).join("|")})`;
const ONLY_REGISTER = new RegExp(`^${REGISTER}$`);
const BASE_AND_OFFSET = new RegExp(`^(${REGISTER})\\+?(.*)$`);

function register(text: string): number {
  if (text === "%sp") return 14;
  if (text === "%fp") return 30;
  return 8 * "goli".indexOf(text[1]) + Number(text[2]);
}

function ancillary(text: string): number {
  return text.startsWith("%asr") ? Number(text.slice(4)) : ASR[text.slice(1) as keyof typeof ASR];
}

/** A sum of numbers, labels and `.`, perhaps inside `%hi()` or `%lo()`. */
function evaluate(text: string, at: Position): number {
  if (text.startsWith("%hi(")) return evaluate(text.slice(4, -1), at) >>> 10;
  if (text.startsWith("%lo(")) return evaluate(text.slice(4, -1), at) & 0x3ff;
  let sum = 0;
  for (const [, sign, term] of text.matchAll(/(-?)([\w.]+)/g)) {
    const value = term === "." ? at.pc : (at.labels.get(term) ?? Number(term));
    if (Number.isNaN(value)) throw new Error(`"${term}" is not defined`);
    sum += sign ? -value : value;
  }
  return sum;
}

function signed(name: FieldName, value: number): number {
  const limit = 2 ** (fieldWidth(name) - 1);
  if (value < -limit || value >= limit) throw new Error(`${value} does not fit ${name}`);
  return place(name, value);
}

function operand(text: string, at: Position): number {
  if (ONLY_REGISTER.test(text)) return place("rs2", register(text));
  return place("i", 1) | signed("simm13", evaluate(text, at));
}

function address(text: string, at: Position): number {
  const parts = BASE_AND_OFFSET.exec(text);
  if (parts === null) return operand(text, at);
  return place("rs1", register(parts[1])) | (parts[2] ? operand(parts[2], at) : 0);
}

function displacement(text: string, at: Position): number {
  return (evaluate(text, at) - at.pc) >> 2;
}

type Encode = (text: string, at: Position) => number;

/** What each variable part of an instruction's syntax looks like, and the bits that it gives. */
const PARTS: Record<string, readonly [string, Encode]> = {
  rd: [REGISTER, (text) => place("rd", register(text))],
  rs1: [REGISTER, (text) => place("rs1", register(text))],
  rs2: [REGISTER, (text) => place("rs2", register(text))],
  rdNumber: ["\\d+", (text) => place("rd", Number(text))],
  rdAncillary: [ANCILLARY, (text) => place("rd", ancillary(text))],
  rs1Ancillary: [ANCILLARY, (text) => place("rs1", ancillary(text))],
  operand: [`${REGISTER}|${VALUE}`, operand],
  address: [`${REGISTER}(?:\\+${REGISTER}|[-+]${VALUE})?|${VALUE}`, address],
  asi: [VALUE, (text, at) => place("asi", evaluate(text, at))],
  imm22: [VALUE, (text, at) => place("imm22", evaluate(text, at))],
  high: [VALUE, (text, at) => place("imm22", evaluate(text, at))],
  near: [VALUE, (text, at) => signed("imm22", displacement(text, at))],
  far: [VALUE, (text, at) => place("disp30", displacement(text, at))],
  opaque: [VALUE, evaluate],
};

interface Form {
  readonly bits: number;
  readonly pattern: RegExp;
  readonly parts: readonly Encode[];
}

/** Every way to write each mnemonic. */
const FORMS = new Map<string, Form[]>();

for (const { name, op, code, syntax, conditions } of INSTRUCTIONS) {
  const parts: Encode[] = [];
  const source = syntax.replace(/ |[[\]]|\{(\w+)\}/g, (text, part: string | undefined) => {
    if (part === undefined) return text === " " ? "" : `\\${text}`;
    parts.push(PARTS[part][1]);
    return `(${PARTS[part][0]})`;
  });
  const pattern = new RegExp(`^${source}$`);
  const add = (mnemonic: string, extra: number): void => {
    const bits = place("op", op) | place(op === 0 ? "op2" : "op3", code) | extra;
    FORMS.set(mnemonic, [...(FORMS.get(mnemonic) ?? []), { bits, pattern, parts }]);
  };
  if (conditions === undefined) add(name, 0);
  else
    CONDITIONS[conditions].forEach((suffix, cond) => {
      add(name + suffix, place("cond", cond));
      if (op === 0) add(`${name}${suffix},a`, place("cond", cond) | place("annul", 1));
    });
}

const SHORT_FORMS: readonly (readonly [RegExp, string])[] = [
  [/^nop$/, "sethi 0, %g0"],
  [/^mov (.*)$/, "or %g0, $1"],
  [/^cmp (.*)$/, "subcc $1, %g0"],
  [/^ret$/, "jmpl %i7 + 8, %g0"],
  [/^retl$/, "jmpl %o7 + 8, %g0"],
  [/^jmp (.*)$/, "jmpl $1, %g0"],
  [/^(save|restore|nextf|prevf)$/, "$1 %g0, %g0, %g0"],
  [/^stbar$/, "rd %asr15, %g0"],
  [/^wr ([^,]*), *([^,]*)$/, "wr %g0, $1, $2"],
  [/^set (.*), *(.*)$/, "sethi %hi($1), $2;or $2, %lo($1), $2"],
];

function expand(statement: string): string[] {
  if (statement.startsWith(".word ")) {
    return statement
      .slice(".word ".length)
      .split(",")
      .map((value) => `.word ${value}`);
  }
  const form = SHORT_FORMS.find(([pattern]) => pattern.test(statement));
  return form === undefined ? [statement] : statement.replace(...form).split(";");
}

function encode(statement: string, at: Position): number {
  const [mnemonic, ...rest] = statement.split(/\s+/);
  const operands = rest.join("");
  if (mnemonic === ".word") return evaluate(operands, at) >>> 0;
  for (const { bits, pattern, parts } of FORMS.get(mnemonic) ?? []) {
    const match = pattern.exec(operands);
    if (match) return parts.reduce((word, part, i) => word | part(match[i + 1], at), bits) >>> 0;
  }
  throw new Error("no instruction is written like this");
}

/** Gives each statement its address, and each label its value. */
function layOut(source: string, labels: Map<string, number>): Map<number, string> {
  const statements = new Map<number, string>();
  let pc = 0;
  for (const line of source.replace(/!.*/g, "").replaceAll(":", ":\n").split(/[\n;]/)) {
    const text = line.trim();
    const [directive, argument] = text.split(/\s+(.*)/);
    if (text.endsWith(":")) {
      if (labels.has(text.slice(0, -1))) throw new Error(`The label "${text}" is defined twice`);
      labels.set(text.slice(0, -1), pc);
    } else if (directive === ".align") {
      pc = Math.ceil(pc / Number(argument)) * Number(argument);
    } else if (directive === ".org") {
      const origin = evaluate(argument, { pc, labels });
      if (origin < pc) throw new Error(`"${text}" would move back from ${pc}`);
      pc = origin;
    } else if (text !== "") {
      for (const statement of expand(text)) {
        statements.set(pc, statement);
        pc += 4;
      }
    }
  }
  return statements;
}

/** Assembles a program that starts at address 0. `symbols` are constants that it may name. */
export function assemble(source: string, symbols: Readonly<Record<string, number>> = {}): Image {
  const labels = new Map(Object.entries(symbols));
  const words: number[] = [];
  for (const [pc, statement] of layOut(source, labels)) {
    while (words.length < pc / 4) words.push(0);
    try {
      words.push(encode(statement, { pc, labels }));
    } catch (cause) {
      throw new Error(`Cannot assemble "${statement}": ${(cause as Error).message}`, { cause });
    }
  }
  return { words, labels };
}
