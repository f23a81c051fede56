/** Builds untyped expressions, folding constants and identities. Operand widths must be right. */

import { activeBuilder, checkOwned, fail } from "./builder.js";
import { MAX_WIDTH } from "./netlist.js";
import type { Constant, Expression, Operation, Operator } from "./netlist.js";
import { currentSite } from "./sites.js";

/** A selection among more items than this becomes a `case` statement. */
export const LARGEST_INLINE_PICK = 4;

const COMMON_ONES = Array.from({ length: 129 }, (_, width) => (1n << BigInt(width)) - 1n);

export function ones(width: number): bigint {
  return COMMON_ONES[width] ?? (1n << BigInt(width)) - 1n;
}

export function constant(value: bigint, width: number): Constant {
  return { kind: "constant", width, value: BigInt.asUintN(width, value) };
}

export const EMPTY = constant(0n, 0);
export const FALSE = constant(0n, 1);
export const TRUE = constant(1n, 1);

function truth(value: boolean): Constant {
  return value ? TRUE : FALSE;
}

export function isConstant(expression: Expression, value: bigint): boolean {
  return expression.kind === "constant" && expression.value === value;
}

function isAllOnes(expression: Expression): boolean {
  return expression.kind === "constant" && expression.value === ones(expression.width);
}

export function same(a: Expression, b: Expression): boolean {
  return a === b || (a.kind === "constant" && isConstant(b, a.value));
}

function tooWide(width: number): never {
  return fail({
    code: "out-of-range",
    message: `a value would have ${width} bits`,
    fix: `keep each value within ${MAX_WIDTH} bits; compare or move a larger one in parts`,
  });
}

function operation(kind: Operator, width: number, operands: Expression[], low = 0): Operation {
  const builder = activeBuilder();
  // The checks and the emitter also build expressions, from ones that were checked already.
  if (builder !== undefined) {
    operands.forEach(checkOwned);
    if (width > MAX_WIDTH) tooWide(width);
  }
  return { kind, width, operands, low, owner: builder?.definition, name: undefined };
}

export function not(a: Expression): Expression {
  if (a.kind === "constant") return constant(~a.value, a.width);
  return a.kind === "not" ? a.operands[0] : operation("not", a.width, [a]);
}

const BINARY = {
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  mulSigned: (a, b) => a * b,
} satisfies Record<string, (a: bigint, b: bigint) => bigint>;

export type BinaryOperator = keyof typeof BINARY;

export function binary(kind: BinaryOperator, a: Expression, b: Expression): Expression {
  if (a.kind === "constant") {
    if (b.kind === "constant") return constant(BINARY[kind](a.value, b.value), a.width);
    if (kind !== "sub") return binary(kind, b, a);
  }
  if (a === b && (kind === "and" || kind === "or")) return a;
  if (a === b && (kind === "xor" || kind === "sub")) return constant(0n, a.width);
  if (isConstant(b, 0n)) return kind === "and" || kind === "mul" || kind === "mulSigned" ? b : a;
  if (isAllOnes(b)) {
    if (kind === "and") return a;
    if (kind === "or") return b;
    if (kind === "xor") return not(a);
  }
  return operation(kind, a.width, [a, b]);
}

/** Unsigned. Dividing by zero gives all ones, and leaves the dividend as the remainder. */
export function divide(kind: "div" | "rem", a: Expression, b: Expression): Expression {
  const byZero = kind === "div" ? constant(-1n, a.width) : a;
  if (b.kind === "constant") {
    if (b.value === 0n) return byZero;
    if (a.kind === "constant") {
      return constant(kind === "div" ? a.value / b.value : a.value % b.value, a.width);
    }
  }
  // Icarus 11 gets a long division wrong if the dividend's top bit is set.
  const width = a.width > 64 ? a.width + 1 : a.width;
  const result = operation(kind, width, [resize(a, width, false), resize(b, width, false)]);
  return mux(equal(b, constant(0n, b.width)), byZero, slice(result, 0, a.width));
}

export function equal(a: Expression, b: Expression): Expression {
  if (a === b) return TRUE;
  if (a.kind === "constant") return b.kind === "constant" ? truth(same(a, b)) : equal(b, a);
  if (b.kind === "constant" && b.width === 1 && b.label === undefined) {
    return b.value === 1n ? a : not(a);
  }
  return operation("eq", 1, [a, b]);
}

export function unequal(a: Expression, b: Expression): Expression {
  const result = equal(a, b);
  const compared = result !== a && result !== b && result.kind === "eq";
  return compared ? operation("ne", 1, [...result.operands]) : not(result);
}

export function less(a: Expression, b: Expression, signed: boolean, orEqual: boolean): Expression {
  if (a === b) return truth(orEqual);
  const range = (x: Expression): [bigint, bigint] => {
    if (x.kind === "constant") {
      const value = signed ? BigInt.asIntN(x.width, x.value) : x.value;
      return [value, value];
    }
    return signed ? [-ones(x.width - 1) - 1n, ones(x.width - 1)] : [0n, ones(x.width)];
  };
  const slack = orEqual ? 1n : 0n;
  const [[lowA, highA], [lowB, highB]] = [range(a), range(b)];
  if (highA < lowB + slack) return TRUE;
  if (lowA >= highB + slack) return FALSE;
  const kind = orEqual ? "le" : "lt";
  return operation(signed ? `${kind}Signed` : kind, 1, [a, b]);
}

export function shift(
  kind: "shl" | "shr" | "shrSigned",
  a: Expression,
  by: Expression,
): Expression {
  if (isConstant(a, 0n)) return a;
  if (by.kind !== "constant") return operation(kind, a.width, [a, by]);
  const count = by.value < a.width ? Number(by.value) : a.width;
  const kept = a.width - count;
  if (kind === "shl") return concat([slice(a, 0, kept), constant(0n, count)]);
  return concat([fill(a, count, kind === "shrSigned"), slice(a, count, kept)]);
}

export function reduce(kind: "andReduce" | "orReduce" | "xorReduce", a: Expression): Expression {
  if (a.kind !== "constant") return a.width === 1 ? a : operation(kind, 1, [a]);
  if (kind === "andReduce") return truth(isAllOnes(a));
  if (kind === "orReduce") return truth(a.value !== 0n);
  return truth(a.value.toString(2).replaceAll("0", "").length % 2 === 1);
}

export function mux(condition: Expression, a: Expression, b: Expression): Expression {
  if (condition.kind === "constant") return condition.value === 1n ? a : b;
  if (same(a, b)) return a;
  if (a.width === 1) {
    if (a.kind === "constant" && a.label === undefined) {
      return a.value === 1n ? binary("or", condition, b) : binary("and", not(condition), b);
    }
    if (b.kind === "constant" && b.label === undefined) {
      return b.value === 1n ? binary("or", not(condition), a) : binary("and", condition, a);
    }
  }
  return operation("mux", a.width, [condition, a, b]);
}

export function pick(index: Expression, items: readonly Expression[]): Expression {
  if (index.kind === "constant" && index.value < items.length) return items[Number(index.value)];
  if (items.every((item) => same(item, items[0]))) return items[0];
  if (index.kind === "constant") {
    // Past the end it reads as the last item, but setting it must not set that item.
    const last = items[items.length - 1];
    return last.kind === "constant" ? last : operation("pick", last.width, [TRUE, last]);
  }
  const picked = operation("pick", items[0].width, [index, ...items]);
  if (picked.owner !== undefined && items.length > LARGEST_INLINE_PICK) picked.site = currentSite();
  return picked;
}

/** The single expression that two neighbours in a concatenation make, if there is one. */
function merge(high: Expression, low: Expression): Expression | undefined {
  const width = high.width + low.width;
  if (high.kind === "constant" && low.kind === "constant") {
    return constant((high.value << BigInt(low.width)) | low.value, width);
  }
  const adjacent =
    high.kind === "slice" &&
    low.kind === "slice" &&
    high.operands[0] === low.operands[0] &&
    high.low === low.low + low.width;
  return adjacent ? slice(low.operands[0], low.low, width) : undefined;
}

/** Joins expressions, most significant first. */
export function concat(parts: readonly Expression[]): Expression {
  const joined: Expression[] = [];
  let width = 0;
  for (const part of parts) {
    if (part.width === 0) continue;
    width += part.width;
    const merged = joined.length > 0 ? merge(joined[joined.length - 1], part) : undefined;
    if (merged === undefined) joined.push(part);
    else joined[joined.length - 1] = merged;
  }
  return joined.length > 1 ? operation("concat", width, joined) : (joined.at(0) ?? EMPTY);
}

export function repeat(a: Expression, count: number): Expression {
  const width = a.width * count;
  if (width === 0) return EMPTY;
  if (count === 1) return a;
  if (a.kind === "constant") return constant((ones(width) / ones(a.width)) * a.value, width);
  return operation("repeat", width, [a]);
}

/** The `width` bits of `a` from bit `low` up. */
export function slice(a: Expression, low: number, width: number): Expression {
  if (width === 0) return EMPTY;
  if (width === a.width) return a;
  if (a.kind === "constant") return constant(a.value >> BigInt(low), width);
  if (a.name === undefined) {
    if (a.kind === "slice") return slice(a.operands[0], a.low + low, width);
    if (a.kind === "concat") return concat(sliceParts(a.operands, low, width));
  }
  return operation("slice", width, [a], low);
}

/** The pieces of a concatenation that a slice of it covers, most significant first. */
export function sliceParts(parts: readonly Expression[], low: number, width: number): Expression[] {
  const pieces: Expression[] = [];
  // The parts still to visit, lowest last. A loop can nest concatenations deeper than the stack.
  const pending = [...parts];
  let base = 0;
  for (let part = pending.pop(); part !== undefined && base < low + width; part = pending.pop()) {
    const from = Math.max(low, base);
    const covered = Math.min(low + width, base + part.width) - from;
    if (covered > 0 && covered < part.width && part.kind === "concat" && part.name === undefined) {
      for (const inner of part.operands) pending.push(inner);
      continue;
    }
    if (covered > 0) pieces.push(slice(part, from - base, covered));
    base += part.width;
  }
  return pieces.reverse();
}

/** The bits that extend `a`: copies of its sign, or zeros. */
function fill(a: Expression, count: number, signed: boolean): Expression {
  return signed && a.width > 0 ? repeat(slice(a, a.width - 1, 1), count) : constant(0n, count);
}

export function resize(a: Expression, width: number, signed: boolean): Expression {
  return width <= a.width ? slice(a, 0, width) : concat([fill(a, width - a.width, signed), a]);
}

export function known(a: Expression): Expression {
  return a.kind === "constant" ? TRUE : operation("known", 1, [a]);
}
