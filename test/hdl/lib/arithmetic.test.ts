import { expect, test } from "vitest";
import { Bool, SInt, UInt, wire } from "../../../hdl/lang/index.js";
import { addSaturating, roundOff, saturate, subSaturating } from "../../../hdl/lib/index.js";
import { bench, runBench } from "../../../tb/lang/index.js";

const TYPES = [1, 2, 5].flatMap((width) => [
  { type: UInt(width), least: 0, most: 2 ** width - 1 },
  { type: SInt(width), least: -(2 ** (width - 1)), most: 2 ** (width - 1) - 1 },
]) as { type: any; least: number; most: number }[];
type Range = (typeof TYPES)[number];

const numbers = ({ least, most }: Range) =>
  Array.from({ length: most - least + 1 }, (_, i) => least + i);
const clamp = (value: number, { least, most }: Range) => Math.min(Math.max(value, least), most);

const ROUNDED = {
  halfEven: (x: number) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x)),
  halfUp: Math.round,
  halfAway: (x: number) => Math.sign(x) * Math.round(Math.abs(x)),
  floor: Math.floor,
  ceiling: Math.ceil,
  towardZero: Math.trunc,
};

test("every small number saturates and rounds as arithmetic says", async () => {
  const every = bench("arithmetic", (t) => {
    for (const from of TYPES) {
      const [a, b] = [wire<any>(from.type), wire<any>(from.type)];
      const checks: [any, (x: number, y: number) => number][] = [
        [addSaturating(a, b), (x, y) => clamp(x + y, from)],
        [subSaturating(a, b), (x, y) => clamp(x - y, from)],
      ];
      for (const to of TYPES) checks.push([saturate(a, to.type), (x) => clamp(x, to)]);
      for (let bits = 0; bits <= from.type.width - Number(from.least < 0); bits++) {
        for (const [mode, round] of Object.entries(ROUNDED))
          checks.push([roundOff(a, bits, mode as never), (x) => round(x / 2 ** bits)]);
      }
      for (const x of numbers(from)) {
        for (const y of numbers(from)) {
          t.set(a, x);
          t.set(b, y);
          for (const [result, model] of checks.slice(0, y === 0 ? undefined : 2))
            t.expect(result, model(x, y) + 0);
          t.tick();
        }
      }
    }
  });
  const { cycles } = await runBench(every, { simulator: "icarus", waves: false });
  expect(cycles).toBeGreaterThan(2000);
});

test.for([
  [() => saturate(Bool.of(1) as never, UInt(4)), /saturate was given/],
  [() => roundOff(UInt(4).of(1), 5), /number of bits to round off/],
  [() => roundOff(UInt(4).of(1), 1, "nearest" as never), /halfEven/],
] as const)("a wrong argument is named %#", ([call, message]) => expect(call).toThrow(message));
