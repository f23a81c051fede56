/** The fixes for a value or a literal of the wrong type. Following one keeps the number. */

import { ones } from "./expression.js";
import type { Expression, Operator } from "./netlist.js";

export interface Shape {
  readonly kind: "Bool" | "UInt" | "SInt";
  readonly width: number;
}

/** Extending the result of these comes too late: the high bits are lost by then. */
const WIDE_FORMS: Partial<Record<Operator, string>> = {
  add: "addWide",
  sub: "subWide",
  mul: "mulWide",
};

/** The calls that give the same number as `to`, which must be able to hold it. */
function calls(from: Shape, to: Shape): string {
  return [
    from.kind === "Bool" ? "asUInt()" : [],
    to.width > from.width ? `extend(${to.width})` : [],
    to.kind === "SInt" && from.kind !== "SInt" ? "asSInt()" : [],
  ]
    .flat()
    .join(".");
}

/** The narrowest type that holds every number of both. */
function common(a: Shape, b: Shape): Shape {
  const signed = a.kind === "SInt" || b.kind === "SInt";
  const widths = [a, b].map(({ kind, width }) => (signed && kind !== "SInt" ? width + 1 : width));
  return { kind: signed ? "SInt" : "UInt", width: Math.max(...widths) };
}

/** The way that drops some numbers. */
function lossy(found: Shape, wanted: Shape): string {
  const steps = [
    found.kind === "Bool" ? "asUInt()" : [],
    found.width > wanted.width ? `truncate(${wanted.width})` : [],
    found.width < wanted.width ? `extend(${wanted.width})` : [],
    found.kind === wanted.kind ? [] : `as${wanted.kind}()`,
  ];
  return steps.flat().join(".");
}

export function conversionFix(found: Shape, wanted: Shape, bits: Expression): string {
  if (wanted.kind === "Bool") return "use ne(0), or bit(…) for one of its bits";
  const both = common(found, wanted);
  const [own, others] = [calls(found, both), calls(wanted, both)];
  if (others !== "") {
    const first = own === "" ? "" : `${own}, and `;
    return `use ${first}${others} on the other side; or ${lossy(found, wanted)} alone, if its number always fits`;
  }
  const wide =
    bits.kind === "constant" || bits.kind === "signal" ? undefined : WIDE_FORMS[bits.kind];
  return wide === undefined || found.width === wanted.width
    ? `use ${own}`
    : `use ${own} on its operands, or ${wide}: extending the result does not bring back its high bits`;
}

/** For `mulWide`, whose operands may differ in width but not in sign. */
export function factorFix(unsigned: Shape): string {
  return `use ${calls(unsigned, { kind: "SInt", width: unsigned.width + 1 })} on the UInt`;
}

/** JavaScript's bit operators give signed 32-bit numbers, so `1 << 31` and `~3` are negative. */
function negativeFix(value: bigint, width: number): string {
  const forBits = (advice: string): string =>
    `~ and << give negative numbers in JavaScript: ${advice}. For a negative number, use an SInt, or sub`;
  if (value < -(2n ** 31n)) return forBits(`write BigInt.asUintN(${width}, …)`);
  if (width > 32) {
    return forBits(`write (…) >>> 0 for 32 bits, or BigInt.asUintN(${width}, BigInt(…)) for all`);
  }
  if (width === 32) return forBits("write (…) >>> 0");
  return value < -(1n << BigInt(width))
    ? forBits("write (…) >>> 0, and use extend(32) on the other side")
    : forBits(`write (…) & 0x${ones(width).toString(16)}`);
}

export function literalFix(value: bigint, { kind, width }: Shape): string {
  if (kind === "Bool") return "use 0 or 1";
  if (value < 0n && kind === "UInt") return negativeFix(value, width);
  const magnitude = (value < 0n ? ~value : value).toString(2).length;
  return `use extend(${kind === "SInt" ? magnitude + 1 : magnitude}) on the other side first`;
}
