/** Random designs, many to a simulation, and what each should print. */

import fc from "fast-check";
import { cat, hex, instance, Module, print, rom, UInt } from "../../../../hdl/lang/index.js";
import { blemishes } from "../blemishes.js";
import { lint, running, SIMULATIONS } from "../tools.js";
import { OPERATORS } from "./operators.js";
import { PROCESSES } from "./processes.js";
import { STATEMENTS } from "./statements.js";
import { bitsOf, convert, CYCLES, type Term, term, unsigned, WIDEST } from "./terms.js";
import type { Choices } from "./terms.js";

export const STEPS = { ...OPERATORS, ...STATEMENTS, ...PROCESSES };
const INPUTS = 3;

const width = fc.oneof(
  fc.integer({ min: 0, max: 9 }),
  fc.constantFrom(1, 16, 31, 32, 33, 63, 64, 65, 96, 128, 129),
  fc.integer({ min: 0, max: WIDEST }),
);
const shape = fc.record({ width, signed: fc.boolean() });
const word = fc.oneof(
  { weight: 3, arbitrary: fc.noBias(fc.bigInt(0n, 2n ** BigInt(WIDEST) - 1n)) },
  fc.constantFrom(
    0n,
    1n,
    2n,
    32n,
    -1n,
    -2n,
    2n ** BigInt(WIDEST - 1),
    2n ** BigInt(WIDEST - 1) - 1n,
  ),
);
const step = fc.record({
  kind: fc.noBias(fc.constantFrom(...Object.keys(STEPS))),
  numbers: fc.array(fc.noBias(fc.nat(9999)), { minLength: 12, maxLength: 12 }),
  shape,
  literal: word,
});
const design = fc.record({
  inputs: fc.array(fc.record({ shape, high: fc.boolean() }), {
    minLength: INPUTS,
    maxLength: INPUTS,
  }),
  steps: fc.array(step, { minLength: 2, maxLength: 7 }),
});
type Plan = typeof design extends fc.Arbitrary<infer T> ? T : never;

/** Applies the steps, and returns the terms that no later step has used. */
function follow({ steps }: Plan, inputs: readonly Term[]): Term[] {
  const terms = [...inputs];
  const used = new Set(inputs);
  for (const { kind, numbers, shape, literal } of steps) {
    let next = 0;
    const below = (count: number) => numbers[next++ % numbers.length] % count;
    const take: Choices["take"] = (wanted) => {
      const found = terms[terms.length - 1 - Math.min(below(terms.length), below(terms.length))];
      used.add(found);
      if (wanted !== undefined) return convert(found, wanted);
      return found.width > WIDEST ? convert(found, { ...found, width: WIDEST }) : found;
    };
    const condition: Choices["condition"] = () => {
      const { hardware, values } = take(unsigned(1));
      return [hardware.bit(0), values.map((value) => value === 1n)];
    };
    terms.push({ ...STEPS[kind]({ take, condition, below, shape, literal }) });
  }
  return terms.filter((each) => !used.has(each));
}

function caseClass(plan: Plan, name: string, stimuli: bigint[][], expected: string[][]) {
  return class extends Module {
    static moduleName = name;
    stimuli = stimuli.map(() => this.input(UInt(WIDEST)));
    result?: UInt;

    build() {
      // The top bits of a stimulus give the extremes of a type, and the low bits small numbers.
      const inputs = plan.inputs.map(({ shape, high }, i) => {
        const low = high ? WIDEST - shape.width : 0;
        const bits = this.stimuli[i].slice(low + shape.width - 1, low);
        return convert(
          term(unsigned(shape.width), bits, (at) => stimuli[i][at] >> BigInt(low)),
          shape,
        );
      });
      const outputs = follow(plan, inputs);
      const joined = cat(UInt(1).of(1), ...outputs.map(({ hardware }) => hardware));
      this.result = this.output(UInt(joined.width));
      this.result.set(joined);
      for (let cycle = 0; cycle < CYCLES; cycle++) {
        const value = outputs.reduce(
          (all, each) => (all << BigInt(each.width)) + bitsOf(each, cycle),
          1n,
        );
        expected[cycle].push(`${name} ${value.toString(16)}`);
      }
    }
  };
}

export function plansFor(seed: number, count: number): Plan[] {
  return fc.sample(design, { seed, numRuns: count });
}

/** Simulates `count` designs in each of the ways named. Returns a report on each disagreement. */
export async function fuzz(seed: number, count: number, ways: string[], cacheDir?: string) {
  const plans = plansFor(seed, count);
  const words = fc.array(word, { minLength: CYCLES, maxLength: CYCLES });
  const stimuli = fc
    .sample(words, { seed, numRuns: INPUTS })
    .map((row) => row.map((each) => BigInt.asUintN(WIDEST, each)));
  const expected: string[][] = Array.from({ length: CYCLES }, () => []);
  const verilog = running(CYCLES, (cycle) => {
    const padding = Array.from({ length: 16 - CYCLES }, () => 0n);
    const current = stimuli.map((row) =>
      rom(UInt(WIDEST), [...row, ...padding], { latency: 0 }).read(cycle.truncate(4)),
    );
    plans.forEach((plan, i) => {
      const placed = instance(caseClass(plan, `case_${i}`, stimuli, expected));
      placed.stimuli.forEach((port, input) => port.set(current[input]));
      print(`case_${i} `, hex(placed.result!));
    });
  });

  const faults: string[] = [];
  for (const way of ways) {
    if (way === "lint") {
      faults.push(
        ...[await lint(verilog)].filter((text) => text !== ""),
        ...blemishes(verilog.files),
      );
      continue;
    }
    const lines = await SIMULATIONS[way](verilog, cacheDir);
    const wrong = new Set<number>();
    expected.flat().forEach((line, i) => {
      if (lines[i] === line || wrong.has(i % count)) return;
      wrong.add(i % count);
      const where = `${way}, seed ${seed}, cycle ${Math.floor(i / count)}`;
      const text = verilog.files.get(`case_${i % count}.v`);
      faults.push(`${where}:\nexpected ${line}\ngot      ${lines[i]}\n${text}`);
    });
  }
  return faults;
}
