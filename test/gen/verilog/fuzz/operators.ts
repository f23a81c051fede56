import {
  cat,
  choose,
  fromBools,
  indexWidth,
  mux,
  select,
  Struct,
} from "../../../../hdl/lang/index.js";
import { bitsOf, fit, type Steps, term, typeFor, unsigned, WIDEST } from "./terms.js";

type Model = (a: bigint, b: bigint) => bigint | boolean;

const SAME_WIDTH: Record<string, Model> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => (b === 0n ? -1n : a / b),
  rem: (a, b) => (b === 0n ? a : a % b),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
};

const COMPARISONS: Record<string, Model> = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
};

const REDUCTIONS: Record<string, (ones: number, width: number) => boolean> = {
  andReduce: (ones, width) => ones === width,
  orReduce: (ones) => ones > 0,
  xorReduce: (ones) => ones % 2 === 1,
};

function each<T>(table: Record<string, T>, make: (name: string, model: T) => Steps[string]): Steps {
  return Object.fromEntries(
    Object.entries(table).map(([name, model]) => [name, make(name, model)]),
  );
}

function shifted(name: string, value: bigint, amount: bigint) {
  const capped = amount > 1000n ? 1000n : amount;
  return name === "shl" ? value << capped : value >> capped;
}

export const OPERATORS: Steps = {
  ...each(SAME_WIDTH, (name, model) => ({ take }) => {
    const a = take();
    const b = take(a);
    return term(a, a.hardware[name](b.hardware), (i) => model(a.values[i], b.values[i]));
  }),
  ...each(COMPARISONS, (name, model) => ({ take }) => {
    const a = take();
    const b = take(a);
    const result = a.hardware[name](b.hardware).asUInt();
    return term(unsigned(1), result, (i) => model(a.values[i], b.values[i]));
  }),
  ...each(REDUCTIONS, (name, model) => ({ take }) => {
    const a = take();
    const ones = (i: number) => bitsOf(a, i).toString(2).replaceAll("0", "").length;
    return term(unsigned(1), a.hardware[name]().asUInt(), (i) => model(ones(i), a.width));
  }),
  ...each({ addWide: SAME_WIDTH.add, subWide: SAME_WIDTH.sub }, (name, model) => ({ take }) => {
    const a = take();
    const b = take(a);
    const shape = { ...a, width: a.width + 1 };
    return term(shape, a.hardware[name](b.hardware), (i) => model(a.values[i], b.values[i]));
  }),
  ...each({ shl: 0, shr: 0 }, (name) => ({ take, below }) => {
    const a = take();
    if (below(3) === 0) {
      const count = BigInt(below(a.width + 3));
      return term(a, a.hardware[name](count), (i) => shifted(name, a.values[i], count));
    }
    const by = take(unsigned([0, 1, 3, 5, 8, 10, 40, 70][below(8)]));
    return term(a, a.hardware[name](by.hardware), (i) => shifted(name, a.values[i], by.values[i]));
  }),
  mulWide({ take, shape }) {
    const a = take({ ...shape, width: shape.width % (WIDEST / 2) });
    const b = take({ ...a, width: (shape.width * 7) % (WIDEST / 2) });
    const product = a.hardware.mulWide(b.hardware);
    return term({ ...a, width: a.width + b.width }, product, (i) => a.values[i] * b.values[i]);
  },
  literal: ({ shape, literal }) =>
    term(shape, typeFor(shape).of(fit(shape, literal)), () => literal),
  convert: ({ take, shape }) => take(shape),
  not({ take }) {
    const a = take();
    return term(a, a.hardware.not(), (i) => -a.values[i] - 1n);
  },
  neg({ take }) {
    const a = take();
    return term(a, a.hardware.neg(), (i) => -a.values[i]);
  },
  named({ take, below }) {
    const a = take();
    a.hardware.named(["reg", "reg_1", "logic", "total", "switch", "unused", "clk"][below(7)]);
    return a;
  },
  slice({ take, below }) {
    const a = take();
    const low = below(a.width + 1);
    const width = below(a.width - low + 1);
    const bits = a.hardware.slice(low + width - 1, low);
    return term(unsigned(width), bits, (i) => a.values[i] >> BigInt(low));
  },
  bit({ take, below }) {
    const a = take(unsigned(1 + below(12)));
    const index = take(unsigned(indexWidth(a.width)));
    const position = (i: number) => BigInt(Math.min(Number(index.values[i]), a.width - 1));
    return term(
      unsigned(1),
      a.hardware.bit(index.hardware).asUInt(),
      (i) => a.values[i] >> position(i),
    );
  },
  cat({ take }) {
    const [a, b] = [take(), take()];
    const joined = (i: number) => (bitsOf(a, i) << BigInt(b.width)) + bitsOf(b, i);
    return term(unsigned(a.width + b.width), cat(a.hardware, b.hardware), joined);
  },
  repeat({ take, below }) {
    const [a, count] = [take(unsigned(below(50))), below(5)];
    const digits = (i: number) =>
      a.width === 0 ? "" : bitsOf(a, i).toString(2).padStart(a.width, "0");
    const copies = (i: number) => BigInt(`0b0${digits(i).repeat(count)}`);
    return term(unsigned(a.width * count), a.hardware.repeat(count), copies);
  },
  reverse({ take, below }) {
    const a = take(unsigned(1 + below(9)));
    const digits = (i: number) => [...a.values[i].toString(2).padStart(a.width, "0")];
    const reversed = (i: number) => BigInt(`0b${digits(i).reverse().join("")}`);
    return term(a, fromBools(a.hardware.toBools().reverse()), reversed);
  },
  mux({ take, condition }) {
    const [a, [holds, truths]] = [take(), condition()];
    const b = take(a);
    return term(a, mux(holds, a.hardware, b.hardware), (i) => (truths[i] ? a : b).values[i]);
  },
  select({ take, condition }) {
    const a = take();
    const [b, c, [p, ps], [q, qs]] = [take(a), take(a), condition(), condition()];
    const options = [
      [p, a.hardware],
      [q, b.hardware],
    ] as const;
    return term(a, select(options, c.hardware), (i) => (ps[i] ? a : qs[i] ? b : c).values[i]);
  },
  choose({ take, below, shape }) {
    const items = Array.from({ length: 1 + below(7) }, () => take(shape));
    const index = take(unsigned(indexWidth(items.length)));
    const chosen = choose(
      index.hardware,
      items.map(({ hardware }) => hardware),
    );
    return term(shape, chosen, (i) => (items[Number(index.values[i])] ?? items.at(-1)).values[i]);
  },
  struct({ take, shape }) {
    const low = take();
    const Pair = Struct({ high: typeFor(shape), low: typeFor(low) });
    const packed = take(unsigned(Pair.width));
    const { high } = Pair.fromBits(packed.hardware).with({ low: low.hardware });
    return term(shape, high, (i) => packed.values[i] >> BigInt(low.width));
  },
};
