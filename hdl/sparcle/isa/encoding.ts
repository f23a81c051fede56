/** The fields of an instruction word, and the names of registers and conditions. */

/** The highest and lowest bit of each field. */
export const FIELDS = {
  op: [31, 30],
  disp30: [29, 0],
  annul: [29, 29],
  rd: [29, 25],
  cond: [28, 25],
  op2: [24, 22],
  op3: [24, 19],
  imm22: [21, 0],
  rs1: [18, 14],
  i: [13, 13],
  simm13: [12, 0],
  asi: [12, 5],
  rs2: [4, 0],
} as const;

export type FieldName = keyof typeof FIELDS;

export function fieldWidth(name: FieldName): number {
  const [high, low] = FIELDS[name];
  return high - low + 1;
}

export function field(word: number, name: FieldName): number {
  return (word << (31 - FIELDS[name][0])) >>> (32 - fieldWidth(name));
}

export function signedField(word: number, name: FieldName): number {
  return (word << (31 - FIELDS[name][0])) >> (32 - fieldWidth(name));
}

/** A word that holds the low bits of `value` in one field, and zeros elsewhere. */
export function place(name: FieldName, value: number): number {
  return ((value & (2 ** fieldWidth(name) - 1)) << FIELDS[name][1]) >>> 0;
}

/** Registers that the hardware itself names. */
export const REGISTER = { stackPointer: 14, link: 15, trapPc: 17, trapNextPc: 18 } as const;

/** `rd %asr15, %g0` is STBAR. */
export const STORE_BARRIER_ASR = 15;

export function registerName(index: number): string {
  if (index === 14) return "%sp";
  if (index === 30) return "%fp";
  return `%${"goli".charAt(index >> 3)}${index & 7}`;
}

/** Mnemonic suffixes, by the value of `cond`. The upper eight negate the lower eight. */
export const CONDITIONS = {
  integer: "n e le l leu cs neg vs a ne g ge gu cc pos vc".split(" "),
  float: "n ne lg ul l ug g u a e ue ge uge le ule o".split(" "),
  coprocessor: "n 123 12 13 1 23 2 3 a 0 03 02 023 01 013 012".split(" "),
} as const;

export const ALWAYS = CONDITIONS.integer.indexOf("a");

/** Whether coprocessor condition `cond` holds: its suffix lists the values that satisfy it. */
export function coprocessorConditionHolds(cond: number, conditions: number): boolean {
  return cond === ALWAYS || CONDITIONS.coprocessor[cond].includes(String(conditions));
}
