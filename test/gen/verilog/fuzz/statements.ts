import {
  cat,
  currentDomain,
  Enum,
  indexWidth,
  instance,
  lookup,
  memory,
  Module,
  pattern,
  reg,
  stateMachine,
  switchOn,
  Vec,
  when,
  wire,
} from "../../../../hdl/lang/index.js";
import { bitsOf, fit, type Steps, term, typeFor, unsigned } from "./terms.js";

class Difference extends Module<{ type: any }> {
  a: any = this.input(this.params.type);
  b: any = this.input(this.params.type);
  result: any = this.output(this.params.type);
  build() {
    this.result.set(this.a.sub(this.b));
  }
}

function replaced(whole: bigint, low: number, width: number, part: bigint) {
  const old = BigInt.asUintN(width, whole >> BigInt(low));
  return whole + ((BigInt.asUintN(width, part) - old) << BigInt(low));
}

export const STATEMENTS: Steps = {
  wire({ take }) {
    const a = take();
    const result: any = wire(typeFor(a));
    result.set(a.hardware);
    return { ...a, hardware: result };
  },
  when({ take, condition }) {
    const a = take();
    const [b, c, d] = [take(a), take(a), take(a)];
    const [[p, ps], [q, qs], [r, rs]] = [condition(), condition(), condition()];
    const result: any = wire(typeFor(a));
    result.set(a.hardware);
    when(p, () => when(q, () => result.set(b.hardware)))
      .elseWhen(r, () => result.set(c.hardware))
      .otherwise(() => when(q.not(), () => result.set(d.hardware)));
    const model = (i: number) => (ps[i] ? (qs[i] ? b : a) : rs[i] ? c : qs[i] ? a : d).values[i];
    return term(a, result, model);
  },
  partial({ take, condition, below }) {
    const a = take();
    const low = below(a.width + 1);
    const [part, [p, ps]] = [take(unsigned(below(a.width - low + 1))), condition()];
    const result: any = wire(typeFor(a));
    result.set(a.hardware);
    when(p, () => result.slice(low + part.width - 1, low).set(part.hardware));
    const model = (i: number) => replaced(a.values[i], low, ps[i] ? part.width : 0, part.values[i]);
    return term(a, result, model);
  },
  switch({ take }) {
    const [key, a] = [take(unsigned(3)), take()];
    const [b, c] = [take(a), take(a)];
    const result: any = wire(typeFor(a));
    switchOn<any>(key.hardware)
      .is([0, 2], () => result.set(a.hardware))
      .is(pattern("1?1"), () => result.set(b.hardware))
      .otherwise(() => result.set(c.hardware));
    return term(a, result, (i) => [a, c, a, c, c, b, c, b][Number(key.values[i])].values[i]);
  },
  lookup({ take, shape, literal }) {
    const key = take({ width: 2, signed: true });
    const row = (code: bigint) => fit(shape, literal * code);
    const rows = [-2n, -1n, 0n, 1n].map((code) => [code, row(code)] as const);
    return term(shape, lookup<any, any>(key.hardware, typeFor(shape), rows), (i) =>
      row(key.values[i]),
    );
  },
  carryChain({ take, below, condition }) {
    const [a, [p, ps]] = [take(unsigned(1 + below(8))), condition()];
    const chain: any = wire(typeFor(unsigned(a.width + 1)));
    chain.set(cat(chain.truncate(a.width).xor(a.hardware), p));
    return term(unsigned(a.width + 1), chain, (i) => {
      let bits = BigInt(ps[i]);
      for (let bit = 0n; bit < a.width; bit++)
        bits |= (((bits ^ a.values[i]) >> bit) & 1n) << (bit + 1n);
      return bits;
    });
  },
  instance({ take }) {
    const a = take();
    const b = take(a);
    const child = instance(Difference, { type: typeFor(a) });
    child.a.set(a.hardware);
    child.b.set(b.hardware);
    return term(a, child.result, (i) => a.values[i] - b.values[i]);
  },
  register({ take, condition, below, literal }) {
    const [a, [p, ps], [q, qs]] = [take(), condition(), condition()];
    const part = take(unsigned(below(a.width + 1)));
    let state = fit(a, literal);
    const total: any = reg(typeFor(a), state);
    when(p, () => total.set(total.add(a.hardware)));
    when(q, () => total.slice(part.width - 1, 0).set(part.hardware));
    return term(a, total, (i) => {
      const before = state;
      state = replaced(
        state + (ps[i] ? a.values[i] : 0n),
        0,
        qs[i] ? part.width : 0,
        part.values[i],
      );
      return before;
    });
  },
  stateMachine({ condition }) {
    const [p, ps] = condition();
    const state = reg(Enum("Phase", ["idle", "busy", "end"]), "idle");
    stateMachine(state, {
      idle: () => when(p, () => state.set("busy")),
      busy: () => state.set("end"),
      end: () => when(p.not(), () => state.set("idle")),
    });
    let phase = 0;
    return term(unsigned(2), state.asUInt(), (i) => {
      const before = phase;
      if ([ps[i], true, !ps[i]][phase]) phase = (phase + 1) % 3;
      return BigInt(before);
    });
  },
  vector({ take, below }) {
    const [a, length] = [take(), 1 + below(5)];
    const [to, from] = [0, 1].map(() => take(unsigned(indexWidth(length))));
    const items = Array.from({ length }, () => 0n);
    const bank = reg(Vec<any>(typeFor(a), length), items);
    bank.at(to.hardware).set(a.hardware);
    return term(a, bank.at(from.hardware), (i) => {
      const read = items[Math.min(Number(from.values[i]), length - 1)];
      if (to.values[i] < length) items[Number(to.values[i])] = a.values[i];
      return read;
    });
  },
  memory({ take, below, condition, literal }) {
    const [lanes, laneWidth, addressWidth] = [1 + below(3), below(60), below(3)];
    const [data, mask] = [take(unsigned(lanes * laneWidth)), take(unsigned(lanes))];
    const [to, from] = [0, 1].map(() => take(unsigned(addressWidth)));
    const [latency, readDuringWrite] = (
      [
        [0, "old"],
        [1, "old"],
        [1, "new"],
      ] as const
    )[below(3)];
    const words = Array.from({ length: 2 ** addressWidth }, (_, i) =>
      i > 0 ? 0n : fit(data, literal),
    );
    const options = { latency, readDuringWrite, contents: words.slice(0, 1) };
    const store = memory<any>(typeFor(data), words.length, options);
    const [[p, ps], running] = [condition(), currentDomain().reset.not()];
    when(running, () => store.write(to.hardware, data.hardware, mask.hardware));
    let held = 0n;
    return term(data, store.read(from.hardware, latency ? p.and(running) : undefined), (i) => {
      const [read, written] = [Number(from.values[i]), Number(to.values[i])];
      const [before, old] = [held, words[read]];
      for (let lane = 0; lane < lanes; lane++) {
        const width = (mask.values[i] >> BigInt(lane)) % 2n === 1n ? laneWidth : 0;
        const part = bitsOf(data, i) >> BigInt(lane * laneWidth);
        words[written] = replaced(words[written], lane * laneWidth, width, part);
      }
      if (ps[i]) held = readDuringWrite === "new" ? words[read] : old;
      return latency ? before : old;
    });
  },
};
