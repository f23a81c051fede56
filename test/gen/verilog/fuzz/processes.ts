/** Steps in which several signals share their conditions, or a wire is constant. */

import {
  cat,
  instance,
  Module,
  reg,
  switchOn,
  UInt,
  when,
  wire,
} from "../../../../hdl/lang/index.js";
import { fit, type Steps, term, typeFor, unsigned } from "./terms.js";

const WIDTH = 3;
const WIRES = 4;
const REGISTERS = 2;

/** Two paths that are apart, under one condition. The fuzzer feeds one into the other. */
class Lanes extends Module {
  swap = this.input(UInt(2));
  inputs = [0, 1].map(() => this.input(UInt(WIDTH)));
  outputs = [0, 1].map(() => this.output(UInt(WIDTH)));
  build() {
    const each = (value: (input: UInt) => UInt) => () =>
      this.outputs.forEach((output, i) => output.set(value(this.inputs[i])));
    each((input) => input)();
    switchOn(this.swap).is(
      [1, 2],
      each((input) => input.not()),
    );
  }
}

/** Hardware, and its value in a cycle, given those of the signals. */
type Operand = [hardware: UInt, value: (cycle: number, signals: (i: number) => bigint) => bigint];
/** Changes the value of signal `target`, if it sets it in this cycle. */
type Statement = (target: number, old: bigint, evaluate: (operand: Operand) => bigint) => bigint;

export const PROCESSES: Steps = {
  constantWire({ shape, literal, below }) {
    const fixed: any = wire(typeFor(shape));
    if (below(2) === 0) fixed.named("fixed");
    fixed.set(fit(shape, literal));
    return term(shape, fixed, () => literal);
  },
  lanes({ take }) {
    const [a, swap] = [take(unsigned(WIDTH)), take(unsigned(2))];
    const lanes = instance(Lanes);
    lanes.swap.set(swap.hardware);
    lanes.inputs[0].set(a.hardware);
    lanes.inputs[1].set(lanes.outputs[0].add(1));
    return term(a, lanes.outputs[1], (i) =>
      [1n, 2n].includes(swap.values[i]) ? ~(~a.values[i] + 1n) : a.values[i] + 1n,
    );
  },
  process({ take, below, literal }) {
    let state = BigInt.asUintN(64, literal + BigInt(below(9999)));
    const random = (count: number) => {
      state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
      return Number(state >> 33n) % count;
    };
    const inputs = [0, 1, 2].map(() => take(unsigned(WIDTH)));
    const signals = Array.from({ length: WIRES + REGISTERS }, (_, i) => {
      const signal = i < WIRES ? wire(UInt(WIDTH)) : reg(UInt(WIDTH), 0);
      return random(4) === 0 ? signal : signal.named(`signal_${i}`);
    });
    // A wire reads only the wires before it, so there is no true loop.
    const operand = (readable: number): Operand => {
      const [kind, number] = [random(6), random(2 ** WIDTH)];
      if (kind === 0) return [UInt(WIDTH).of(number), () => BigInt(number)];
      const [input, index] = [inputs[number % 3], number % signals.length];
      return kind > 3 && (index < readable || index >= WIRES)
        ? [signals[index], (_, read) => read(index)]
        : [input.hardware, (cycle) => input.values[cycle]];
    };
    const set = (index: number): Statement => {
      const value = operand(Math.min(index, WIRES));
      signals[index].set(value[0]);
      return (target, old, evaluate) => (target === index ? evaluate(value) : old);
    };
    const block = (depth: number, first: number): Statement => {
      const list = Array.from({ length: random(4) }, () => {
        const from = first + random(2) * random(WIRES - first);
        if (depth === 0 || random(2) === 0) return set(first + random(signals.length - first));
        return (random(3) === 0 ? cases : chain)(depth - 1, from);
      });
      return (target, old, evaluate) =>
        list.reduce((now, each) => each(target, now, evaluate), old);
    };
    const chain = (depth: number, first: number): Statement => {
      const tests = Array.from({ length: 1 + random(4) }, () => operand(first));
      const bodies: Statement[] = [];
      const body = () => void bodies.push(block(depth, first));
      const holds = (i: number) => tests[i][0].bit(i % WIDTH);
      let last = when(holds(0), body);
      for (let i = 1; i < tests.length; i++) last = last.elseWhen(holds(i), body);
      if (random(2) === 0) last.otherwise(body);
      return (target, old, evaluate) => {
        if (target < first) return old;
        const taken = tests.findIndex((test, i) => (evaluate(test) >> BigInt(i % WIDTH)) & 1n);
        return bodies[taken < 0 ? tests.length : taken]?.(target, old, evaluate) ?? old;
      };
    };
    const cases = (depth: number, first: number): Statement => {
      const [subject, count] = [operand(first), 1 + random(4)];
      const bodies: Statement[] = [];
      const body = () => void bodies.push(block(depth, first));
      const choice = switchOn(subject[0].truncate(2));
      for (let label = 0; label < count; label++) choice.is(label, body);
      if (random(2) === 0) choice.otherwise(body);
      return (target, old, evaluate) => {
        if (target < first) return old;
        const taken = Math.min(Number(evaluate(subject) & 3n), count);
        return bodies[taken]?.(target, old, evaluate) ?? old;
      };
    };
    const statements = signals.slice(0, WIRES).map((_, i) => set(i));
    statements.push(chain(2, 0), block(2, 0), cases(1, random(WIRES)));

    let stored = signals.map(() => 0n);
    return term(unsigned(WIDTH * signals.length), cat(...signals), (cycle) => {
      const now = [...stored];
      const run = (target: number) =>
        statements.reduce(
          (old, each) => each(target, old, ([, value]) => value(cycle, (i) => now[i])),
          now[target],
        );
      for (let i = 0; i < WIRES; i++) now[i] = run(i);
      stored = now.map((value, i) => (i < WIRES ? value : run(i)));
      return now.reduce((all, value) => (all << BigInt(WIDTH)) + value);
    });
  },
};
