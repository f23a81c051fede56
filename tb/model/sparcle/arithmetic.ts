/** The reference model's arithmetic, by mnemonic, so that it owes nothing to the decoder. */

import { TRAP } from "../../../hdl/defs/traps.js";

export interface Flags {
  readonly n: boolean;
  readonly z: boolean;
  readonly v: boolean;
  readonly c: boolean;
}

export interface Outcome {
  readonly value: number;
  readonly v?: boolean;
  readonly c?: boolean;
  readonly y?: number;
  /** The trap that it takes instead. */
  readonly trap?: number;
}

/** Operands and Y are unsigned. */
export type Operation = (a: number, b: number, flags: Flags, y: number) => Outcome;

function add(a: number, b: number, carry = false): Outcome {
  const exact = (a | 0) + (b | 0) + Number(carry);
  return { value: exact, v: exact !== (exact | 0), c: a + b + Number(carry) >= 2 ** 32 };
}

function subtract(a: number, b: number, borrow = false): Outcome {
  const exact = (a | 0) - (b | 0) - Number(borrow);
  return { value: exact, v: exact !== (exact | 0), c: a < b + Number(borrow) };
}

function tagged(operation: typeof add): Operation {
  return (a, b) => {
    const outcome = operation(a, b);
    return { ...outcome, v: outcome.v === true || ((a | b) & 3) !== 0 };
  };
}

function product(exact: bigint): Outcome {
  return { value: Number(BigInt.asUintN(32, exact)), y: Number(BigInt.asUintN(32, exact >> 32n)) };
}

function divide(numerator: bigint, divisor: number, least: number, most: number): Outcome {
  if (divisor === 0) return { value: 0, trap: TRAP.divisionByZero };
  const exact = numerator / BigInt(divisor);
  const value = Math.min(Math.max(Number(exact), least), most);
  return { value, v: BigInt(value) !== exact };
}

function dividend(high: number, low: number): bigint {
  return (BigInt(high) << 32n) + BigInt(low);
}

/** Mnemonics without their `cc` or `cctv`. */
export const OPERATIONS: Readonly<Record<string, Operation>> = {
  add: (a, b) => add(a, b),
  addx: (a, b, { c }) => add(a, b, c),
  sub: (a, b) => subtract(a, b),
  subx: (a, b, { c }) => subtract(a, b, c),
  tadd: tagged(add),
  tsub: tagged(subtract),
  ntadd: (a, b) => add(a, b),
  ntsub: (a, b) => subtract(a, b),
  and: (a, b) => ({ value: a & b }),
  andn: (a, b) => ({ value: a & ~b }),
  or: (a, b) => ({ value: a | b }),
  orn: (a, b) => ({ value: a | ~b }),
  xor: (a, b) => ({ value: a ^ b }),
  xnor: (a, b) => ({ value: a ^ ~b }),
  sll: (a, b) => ({ value: a << b }),
  srl: (a, b) => ({ value: a >>> b }),
  sra: (a, b) => ({ value: a >> b }),
  umul: (a, b) => product(BigInt(a) * BigInt(b)),
  smul: (a, b) => product(BigInt(a | 0) * BigInt(b | 0)),
  udiv: (a, b, _, y) => divide(dividend(y, a), b, 0, 2 ** 32 - 1),
  sdiv: (a, b, _, y) => divide(dividend(y | 0, a), b | 0, -(2 ** 31), 2 ** 31 - 1),
  muls: (a, b, { n, v }, y) => ({
    ...add((a >>> 1) + (n !== v ? 2 ** 31 : 0), y & 1 ? b : 0),
    y: ((a << 31) | (y >>> 1)) >>> 0,
  }),
};

export function operationOf(mnemonic: string): Operation | undefined {
  return OPERATIONS[mnemonic.replace(/cc(tv)?$/, "")];
}

export function flagsOf({ value, v = false, c = false }: Outcome): Flags {
  return { n: (value | 0) < 0, z: (value | 0) === 0, v, c };
}

/** The flags in their place in the PSR. */
export function packFlags({ n, z, v, c }: Flags): number {
  return [n, z, v, c].reduce((sum, flag) => 2 * sum + Number(flag), 0) << 20;
}

export function conditionHolds(cond: number, { n, z, v, c }: Flags): boolean {
  const tests = [false, z, z || n !== v, n !== v, c || z, c, n, v];
  return tests[cond & 7] !== cond >= 8;
}
