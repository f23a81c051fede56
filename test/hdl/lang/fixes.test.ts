/** Follows the fix that an error suggests, to the letter, and checks the numbers that result. */

import { describe, expect, test } from "vitest";
import { Bool, connect, SInt, Stream, UInt, wire } from "../../../hdl/lang/index.js";
import { diagnosticsOf } from "../../gen/verilog/tools.js";

const NUMBERS = [1, 2, 4].flatMap((width) => [UInt(width), SInt(width)]);
const pairs = NUMBERS.flatMap((a) =>
  [...NUMBERS, Bool].filter((b) => a !== b).map((b): [any, any] => [a, b]),
);

/** Every constant of a type. Operators fold constants, so they give their results at once. */
const valuesOf = (type: any) =>
  Array.from({ length: 2 ** type.width }, (_, bits) => type.fromBits(UInt(type.width).of(bits)));
const numberOf = ({ signed, width, bits }: any): bigint =>
  signed ? BigInt.asIntN(width, bits.value) : bits.value;
const apply = (calls: string | undefined, value: any) =>
  calls === undefined ? value : new Function("value", `return value.${calls}`)(value);

function fixOf(types: any[], use: (...inputs: any[]) => unknown) {
  return diagnosticsOf((m) => use(...(m.ports = types.map((type) => m.input(type)))))[0].fix;
}

test.each(pairs)("%s with %s", (left, right) => {
  const fix = fixOf([left, right], (a, b) => a.lt(b));
  const parts = /^use (?:([\w().]+)(?:$|, and ))?(?:(\S+) on the other side; or (\S+) alone)?/;
  const [whole, own, other, lossy] = parts.exec(fix)!;
  expect(whole).not.toBe("use ");
  for (const a of valuesOf(left)) {
    for (const b of valuesOf(right)) {
      const [x, y] = [numberOf(a), numberOf(b)];
      const [first, second] = [apply(other, a), apply(own, b)];
      expect(numberOf(first.addWide(second))).toBe(x + y);
      expect(numberOf(first.lt(second))).toBe(BigInt(x < y));
      const fits = valuesOf(left).some((each) => numberOf(each) === y);
      if (lossy && fits) expect(numberOf(left.of(apply(lossy, b)))).toBe(y);
    }
  }
});

test.each([
  [SInt(4), UInt(4)],
  [UInt(4), SInt(3)],
  [SInt(2), UInt(5)],
])("the product of %s and %s", (left: any, right: any) => {
  const [, calls] = /^use (\S+) on the UInt$/.exec(fixOf([left, right], (a, b) => a.mulWide(b)))!;
  const fixed = (value: any) => (value.signed ? value : apply(calls, value));
  for (const a of valuesOf(left)) {
    for (const b of valuesOf(right)) {
      expect(numberOf(fixed(a).mulWide(fixed(b)))).toBe(numberOf(a) * numberOf(b));
    }
  }
});

test.each([
  ["add", 14n],
  ["mul", 49n],
])("a result of %s that is too narrow is widened at its operands", (method, result) => {
  const fix = fixOf([UInt(3), UInt(3)], (a, b) => UInt(6).of(a[method](b)));
  const [, calls, wide] = /^use (\S+) on its operands, or (\w+):/.exec(fix)!;
  const seven: any = UInt(3).of(7);
  expect(numberOf(apply(calls, seven)[method](apply(calls, seven)))).toBe(result);
  expect(numberOf(seven[wide](seven))).toBe(result);
});

test("a number that stands for a condition is compared", () => {
  const [, calls] = /^use ([\w()]+),/.exec(fixOf([UInt(2)], (a) => Bool.of(a)))!;
  expect(valuesOf(UInt(2)).map((each) => numberOf(apply(calls, each)))).toEqual([0n, 1n, 1n, 1n]);
});

describe("a literal that does not fit", () => {
  test.each([
    ["1 << 31", 32, 0x8000_0000n],
    ["1 << 31", 40, 0x8000_0000n],
    ["0xff << 24", 32, 0xff00_0000n],
    ["~3", 8, 0xfcn],
    ["~3", 31, 0x7fff_fffcn],
    ["~3", 32, 0xffff_fffcn],
    ["~(1n << 40n)", 48, 0xfeff_ffff_ffffn],
  ])("%s, in %i bits", (source, width, meant) => {
    const evaluate = (text: string) => new Function(`return ${text}`)();
    const fix = fixOf([], () => UInt(width).of(evaluate(source)));
    const [, form] = /write (.*?)(?:\. | for )/.exec(fix)!;
    expect(numberOf(UInt(width).of(evaluate(form.replace("…", source))))).toBe(meant);
  });

  test.each([
    [UInt(4), 16],
    [SInt(4), 8],
    [SInt(4), -17],
  ])("in %s: %i", (type: any, literal) => {
    const [, calls] = /^use (\S+) on the other/.exec(fixOf([type], (a) => a.add(literal)))!;
    expect(numberOf(apply(calls, type.zero).add(literal))).toBe(BigInt(literal));
  });
});

test("connect the wrong way round is one error, and none once swapped", () => {
  const joined = (swap: boolean) =>
    diagnosticsOf((m) => {
      [m.from, m.to] = [m.input(Stream(UInt(8))), m.output(Stream(UInt(8)))];
      const between = wire(Stream(UInt(8)));
      connect(m.to, between);
      if (swap) connect(m.from, between);
      else connect(between, m.from);
    });
  expect(joined(true)).toMatchObject([{ fix: expect.stringContaining("swap the arguments") }]);
  expect(joined(false)).toEqual([]);
});
