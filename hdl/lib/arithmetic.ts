/** Saturating and rounding, for fixed-point arithmetic. */

import { fail } from "../lang/builder.js";
import { Bool, mux, SInt, typeOf } from "../lang/index.js";
import type { Like, Type, UInt } from "../lang/index.js";
import {
  describeJavaScript,
  expectInteger,
  expectOneOf,
  expectType,
  expectValue,
  type Value,
} from "../lang/value.js";

type Integer = UInt | SInt;

function expectNumber<V extends Value>(value: V, user: string): V & Integer {
  if ("signed" in expectValue(value, user)) return value as V & Integer;
  return fail({
    code: "bad-argument",
    message: `${user} was given ${describeJavaScript(value)}`,
    fix: "use a UInt or an SInt",
  });
}

/** The same number, signed, with bits to spare. */
function widened(value: Integer, width: number): SInt {
  return value.extend(width).asSInt();
}

/** The number of `type` that is nearest to `value`. Either may be signed, and either the wider. */
export function saturate<V extends Integer>(value: Integer, type: Type<V>): V {
  const { signed, width } = expectNumber(expectType(type, "saturate").zero, "saturate");
  const wide = widened(value, Math.max(expectNumber(value, "saturate").width, width) + 1);
  if (width === 0) return type.zero;
  const magnitude = signed ? width - 1 : width;
  const [least, most] = [signed ? -(1n << BigInt(magnitude)) : 0n, (1n << BigInt(magnitude)) - 1n];
  const excess = wide.slice(wide.width - 1, magnitude);
  const fits = signed ? excess.eq(0).or(excess.andReduce()) : excess.eq(0);
  const limit = mux(wide.msb, SInt(wide.width).of(least), most);
  return type.fromBits(mux(fits, wide, limit).slice(width - 1, 0));
}

function saturating<V extends Integer>(
  user: string,
  a: V,
  b: Like<V>,
  operate: (a: SInt, b: SInt) => SInt,
): V {
  const type = typeOf(expectNumber(a, user)) as unknown as Type<V>;
  const width = a.width + 2;
  return saturate(operate(widened(a, width), widened(type.of(b), width)), type);
}

/** Stops at the ends of the operands' type, where `add` would wrap. */
export function addSaturating<V extends Integer>(a: V, b: NoInfer<Like<V>>): V {
  return saturating("addSaturating", a, b, (x, y) => x.add(y));
}

export function subSaturating<V extends Integer>(a: V, b: NoInfer<Like<V>>): V {
  return saturating("subSaturating", a, b, (x, y) => x.sub(y));
}

const ROUNDINGS = ["halfEven", "halfUp", "halfAway", "floor", "ceiling", "towardZero"] as const;
/** The first three go to the nearest number, and say where a tie goes. Up is towards +∞. */
export type Rounding = (typeof ROUNDINGS)[number];

/**
 * `value` divided by 2 to the power `bits`, and rounded. The result has `bits` fewer bits and then one
 * more, so it cannot overflow: `saturate` it to make it narrower.
 */
export function roundOff<V extends Integer>(
  value: V,
  bits: number,
  rounding: Rounding = "halfEven",
): V {
  const { width, signed } = expectNumber(value, "roundOff");
  expectInteger(bits, "the number of bits to round off", 0, signed ? width - 1 : width);
  expectOneOf(rounding, ROUNDINGS, "the rounding");
  const floor = value
    .extend(width + 1)
    .shr(bits)
    .truncate(width - bits + 1) as V;
  if (bits === 0) return floor;
  const half = value.bit(bits - 1);
  const beyond = value.slice(bits - 2, 0).orReduce();
  const negative = signed ? value.msb : Bool.of(0);
  const up: Record<Rounding, () => Bool> = {
    halfEven: () => half.and(beyond.or(floor.bit(0))),
    halfUp: () => half,
    halfAway: () => half.and(beyond.or(negative.not())),
    floor: () => Bool.of(0),
    ceiling: () => half.or(beyond),
    towardZero: () => half.or(beyond).and(negative),
  };
  const sum = floor.asUInt().add(up[rounding]().asUInt().extend(floor.width));
  return (signed ? sum.asSInt() : sum) as V;
}
