/** The instruction set. This table yields the decoder, the disassembler and the assembler. */

import { ASI, SYNCHRONISING } from "../../defs/asi.js";
import { type Behaviour, DEFAULT_BEHAVIOUR } from "./behaviour.js";
import { type CONDITIONS, field } from "./encoding.js";

export interface Instruction {
  readonly name: string;
  readonly op: number;
  /** op2 if `op` is 0, and op3 if it is 2 or 3. */
  readonly code: number;
  /** The operands as they are written, each variable part in braces. */
  readonly syntax: string;
  /** The suffixes that `cond` adds to the name. */
  readonly conditions?: keyof typeof CONDITIONS;
  readonly behaviour: Behaviour;
  /** The execution unit that gives its result, if one does. */
  readonly unit?: string;
}

type Does = Partial<Behaviour>;

function row(name: string, op: number, code: number, syntax: string, does: Does): Instruction {
  return { name, op, code, syntax, behaviour: { ...DEFAULT_BEHAVIOUR, ...does } };
}

function branch(name: string, op2: number, on: keyof typeof CONDITIONS, does: Does): Instruction {
  return { ...row(name, 0, op2, "{near}", { operands: "near", ...does }), conditions: on };
}

export function compute(name: string, op3: number, does: Does): Instruction {
  return row(name, 2, op3, "{rs1}, {operand}, {rd}", { result: "alu", ...does });
}

/** An operation, and its twin that sets the condition codes. */
function withFlags(name: string, op3: number, does: Does): Instruction[] {
  return [compute(name, op3, does), compute(`${name}cc`, op3 | 0x10, { ...does, setsFlags: true })];
}

/** Rows that take two operands and write rd, given to an execution unit. */
export function onUnit(unit: string, ...rows: readonly Instruction[]): Instruction[] {
  return rows.map((each) => ({ ...each, unit, behaviour: { ...each.behaviour, result: "unit" } }));
}

function readAndWrite(syntax: string, op3: number, does: Does): Instruction[] {
  return [
    row("rd", 2, op3, `${syntax.replace("#", "rs1")}, {rd}`, { ...does, result: "state" }),
    row("wr", 2, op3 + 8, `{rs1}, {operand}, ${syntax.replace("#", "rd")}`, {
      ...does,
      alu: "xor",
    }),
  ];
}

function access(name: string, op3: number, does: Does): Instruction {
  const address = does.space === "alternate" ? "[{address}] {asi}" : "[{address}]";
  return does.access === "store"
    ? row(name, 3, op3, `{rd}, ${address}`, does)
    : row(name, 3, op3, `${address}, {rd}`, { ...does, result: "loaded" });
}

/** An access, and its twin that names an address space. */
function withAlternate(name: string, op3: number, does: Does): Instruction[] {
  return [access(name, op3, does), access(`${name}a`, op3 | 0x10, { ...does, space: "alternate" })];
}

/** A word access that implies an ASI, and so keeps register-plus-offset addressing. */
function implied(name: string, op3: number, kind: Behaviour["access"], asi: number): Instruction {
  return access(name, op3, { access: kind, size: "word", space: "implied", asi, extension: true });
}

/** The loads and stores of an absent unit, whose registers start with `letter`. */
function absentAccesses(op3: number, letter: string, does: Does): Instruction[] {
  return [
    row("ld", 3, op3, `[{address}], %${letter}{rdNumber}`, does),
    row("ld", 3, op3 + 1, `[{address}], %${letter}sr`, does),
    row("ldd", 3, op3 + 3, `[{address}], %${letter}{rdNumber}`, does),
    row("st", 3, op3 + 4, `%${letter}{rdNumber}, [{address}]`, does),
    row("st", 3, op3 + 5, `%${letter}sr, [{address}]`, does),
    row("std", 3, op3 + 6, `%${letter}q, [{address}]`, { ...does, privileged: true }),
    row("std", 3, op3 + 7, `%${letter}{rdNumber}, [{address}]`, does),
  ];
}

const INDIRECT: Does = { flow: "jump", size: "word" };
const { modify, trap } = SYNCHRONISING;

const V8: readonly Instruction[] = [
  row("unimp", 0, 0, "{imm22}", { needs: "unimplemented" }),
  branch("b", 2, "integer", { flow: "branch" }),
  row("sethi", 0, 4, "{high}, {rd}", { operands: "high", alu: "second", result: "alu" }),
  row("call", 1, 0, "{far}", { operands: "far", flow: "jump", result: "link" }),

  ...withFlags("add", 0x00, {}),
  ...withFlags("and", 0x01, { alu: "and" }),
  ...withFlags("or", 0x02, { alu: "or" }),
  ...withFlags("xor", 0x03, { alu: "xor" }),
  ...withFlags("sub", 0x04, { invert: true }),
  ...withFlags("andn", 0x05, { alu: "and", invert: true }),
  ...withFlags("orn", 0x06, { alu: "or", invert: true }),
  ...withFlags("xnor", 0x07, { alu: "xor", invert: true }),
  ...withFlags("addx", 0x08, { withCarry: true }),
  ...onUnit("multiplier", ...withFlags("umul", 0x0a, {})),
  ...onUnit("multiplier", ...withFlags("smul", 0x0b, { signed: true })),
  ...withFlags("subx", 0x0c, { invert: true, withCarry: true }),
  ...onUnit("divider", ...withFlags("udiv", 0x0e, {})),
  ...onUnit("divider", ...withFlags("sdiv", 0x0f, { signed: true })),
  compute("taddcc", 0x20, { setsFlags: true, tags: "flag" }),
  compute("tsubcc", 0x21, { setsFlags: true, tags: "flag", invert: true }),
  compute("taddcctv", 0x22, { setsFlags: true, tags: "trap" }),
  compute("tsubcctv", 0x23, { setsFlags: true, tags: "trap", invert: true }),
  ...onUnit("multiplyStep", compute("mulscc", 0x24, { setsFlags: true })),
  compute("sll", 0x25, { alu: "left" }),
  compute("srl", 0x26, { alu: "right" }),
  compute("sra", 0x27, { alu: "right", signed: true }),

  ...readAndWrite("{#Ancillary}", 0x28, { state: "ancillary" }),
  ...readAndWrite("%psr", 0x29, { state: "psr", privileged: true }),
  ...readAndWrite("%wim", 0x2a, { state: "wim", privileged: true }),
  ...readAndWrite("%tbr", 0x2b, { state: "tbr", privileged: true }),

  row("jmpl", 2, 0x38, "{address}, {rd}", { ...INDIRECT, result: "link" }),
  row("rett", 2, 0x39, "{address}", { ...INDIRECT, window: "return", privileged: true }),
  { ...row("t", 2, 0x3a, "{address}", { flow: "trap" }), conditions: "integer" },
  row("flush", 2, 0x3b, "{address}", { access: "flush" }),
  compute("save", 0x3c, { window: "save" }),
  compute("restore", 0x3d, { window: "restore" }),

  ...withAlternate("ld", 0x00, { access: "load", size: "word" }),
  ...withAlternate("ldub", 0x01, { access: "load", size: "byte" }),
  ...withAlternate("lduh", 0x02, { access: "load", size: "half" }),
  ...withAlternate("ldd", 0x03, { access: "load", size: "double" }),
  ...withAlternate("st", 0x04, { access: "store", size: "word" }),
  ...withAlternate("stb", 0x05, { access: "store", size: "byte" }),
  ...withAlternate("sth", 0x06, { access: "store", size: "half" }),
  ...withAlternate("std", 0x07, { access: "store", size: "double" }),
  ...withAlternate("ldsb", 0x09, { access: "load", size: "byte", signed: true }),
  ...withAlternate("ldsh", 0x0a, { access: "load", size: "half", signed: true }),
  ...withAlternate("ldstub", 0x0d, { access: "swap", size: "byte" }),
  ...withAlternate("swap", 0x0f, { access: "swap", size: "word" }),
  row("casa", 3, 0x3c, "[{rs1}] {asi}, {rs2}, {rd}", {
    operands: "base",
    access: "compareSwap",
    size: "word",
    space: "alternate",
    result: "loaded",
  }),
];

const ABSENT_UNITS: readonly Instruction[] = [
  branch("fb", 6, "float", { needs: "floatingPoint" }),
  row("fpop1", 2, 0x34, "{opaque}", { needs: "floatingPoint" }),
  row("fpop2", 2, 0x35, "{opaque}", { needs: "floatingPoint" }),
  ...absentAccesses(0x20, "f", { needs: "floatingPoint" }),
  row("cpop1", 2, 0x36, "{opaque}", { needs: "coprocessor" }),
  row("cpop2", 2, 0x37, "{opaque}", { needs: "coprocessor" }),
  ...absentAccesses(0x30, "c", { needs: "coprocessor" }),
];

const SPARCLE: readonly Instruction[] = [
  branch("cb", 7, "coprocessor", { flow: "coprocessorBranch" }),
  compute("ntadd", 0x19, { setsFlags: true, tags: "future", extension: true }),
  compute("ntsub", 0x1d, { setsFlags: true, tags: "future", invert: true, extension: true }),
  compute("nextf", 0x3e, { context: "next", privileged: true, extension: true }),
  compute("prevf", 0x3f, { context: "previous", privileged: true, extension: true }),
  implied("ldn", 0x28, "load", ASI.synchronising),
  implied("lden", 0x29, "load", ASI.synchronising | modify),
  implied("ldt", 0x2a, "load", ASI.synchronising | trap),
  implied("ldet", 0x2b, "load", ASI.synchronising | trap | modify),
  implied("stn", 0x38, "store", ASI.synchronising),
  implied("stfn", 0x39, "store", ASI.synchronising | modify),
  implied("stt", 0x3a, "store", ASI.synchronising | trap),
  implied("stft", 0x3b, "store", ASI.synchronising | trap | modify),
  implied("swapt", 0x2f, "swap", ASI.synchronising | trap),
  implied("ldio", 0x2c, "load", ASI.io),
  implied("stio", 0x2e, "store", ASI.io),
];

export const INSTRUCTIONS: readonly Instruction[] = [...V8, ...ABSENT_UNITS, ...SPARCLE];

const BY_OPCODE = new Map(INSTRUCTIONS.map((entry) => [entry.op * 64 + entry.code, entry]));

/** The table's row for an instruction word, unless its opcode is unassigned. */
export function lookUp(word: number): Instruction | undefined {
  const op = field(word, "op");
  const code = op === 1 ? 0 : field(word, op === 0 ? "op2" : "op3");
  return BY_OPCODE.get(op * 64 + code);
}
