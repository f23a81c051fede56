import { readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import {
  Bool,
  instance,
  memory,
  print,
  reg,
  rom,
  text,
  UInt,
  when,
  wire,
} from "../../../hdl/lang/index.js";
import { emitBench } from "../../../tb/lang/emit.js";
import { type Bench, bench, BenchFailure, runBench, type Thread } from "../../../tb/lang/index.js";
import { Random } from "../../../tb/lang/random.js";
import { simulate } from "../../../tb/sim/simulate.js";
import { SIMULATORS } from "../../../tb/sim/types.js";
import { Adder, Buffer, Colour, Counter } from "./devices.js";

function items(random: Random, count: number) {
  return Array.from({ length: count }, () => ({
    colour: random.pick(Colour.members),
    offset: random.between(-64, 63),
    words: [random.bits(70), random.bits(70)],
    flag: random.chance(0.5),
  }));
}

const timing = bench("timing", (t) => {
  const { enable, count } = instance(Counter, {});
  t.expect(count, 0);
  t.tick(3);
  t.expect(t.cycle, 3);
  t.set(enable, true);
  t.waitUntil(count.eq(5), { timeout: 6 });
  t.expect(t.cycle, 8);
  t.set(enable, 0);
  t.expect(t.cycle, 9);
  for (let round = 0; round < 3; round++) {
    t.parallel(
      (a) => a.tick(2),
      (b) => {
        b.parallel((c) => c.set(enable, 1));
        b.set(enable, 0);
        b.tick(4);
      },
    );
    t.expect(t.cycle, 14 + 5 * round);
    t.expect(count, 7 + round);
  }
  t.waitUntil(Bool.of(1));
  t.tick(2);
  t.expect(t.cycle, 26);
});

function streams(rate: number) {
  return bench("streams", (t) => {
    const { push, pop } = instance(Buffer);
    const sent = items(t.random, 200);
    t.parallel(
      (a) => a.send(push, sent, { rate }),
      (b) => b.receive(pop, sent, { rate }),
    );
    t.expect(pop.valid, false);
  });
}

function vectors(count: number) {
  return bench("vectors", (t) => {
    const { a, b, sum } = instance(Adder);
    for (let i = 0; i < count; i++) {
      const [x, y] = [t.random.bits(32), t.random.bits(32)];
      t.set(a, x);
      t.set(b, y);
      t.expect(sum.slice(31, 1), BigInt.asUintN(32, x + y) >> 1n);
      t.tick();
    }
  });
}

const withHardware = bench("hardware", (t) => {
  const { a, b, sum } = instance(Adder);
  const rom = memory(UInt(32), 2, { latency: 0, contents: [] });
  rom.preload("words");
  t.preload("words", "00000011 00000022");
  const counting = wire(Bool);
  const heads = reg(UInt(16), 0);
  when(counting.and(t.chance(0.25)), () => heads.set(heads.add(1)));
  b.set(rom.read(UInt(1).of(1)));
  when(counting, () => t.check(sum.sub(a).eq(0x22), text`the sum is ${sum}`));
  when(t.cycle.eq(2), () => print(text`b is ${b}`));

  t.set(a, t.noise(32));
  t.set(counting, 1);
  t.tick(4000);
  t.expect(heads.gt(900).and(heads.lt(1100)), true);
  t.expect(sum, a.add(b));
  t.expect(a.eq(7), false);
  t.tick();
  t.set(a, 7);
  t.tick(2);
  t.expect(sum, 0x29);
});

describe.each(SIMULATORS)("on %s", (simulator) => {
  test("statements take the cycles that the manual says", async () => {
    expect((await runBench(timing, { simulator })).cycles).toBe(27);
  });

  test("streams run at full rate", async () => {
    expect((await runBench(streams(1), { simulator })).cycles).toBe(203);
  });

  test("hardware works beside the script", async () => {
    expect((await runBench(withHardware, { simulator })).lines).toEqual(["b is 34"]);
  });

  test("thousands of vectors pass", async () => {
    expect((await runBench(vectors(5000), { simulator })).cycles).toBe(5000);
  });

  test("a failure gives the line, values, cycle and seed", async () => {
    const wrong = bench("wrong", (t) => {
      const { push, pop } = instance(Buffer);
      t.send(push, [{ colour: "green", offset: -3 }]);
      t.expect(pop.payload, { colour: "blue" }); // first
      t.expect(pop.payload.offset, 4, "signed"); // second
      t.tick();
      t.expect(pop.payload.offset, -3);
    });
    const source = readFileSync(import.meta.filename, "utf8").split("\n");
    const at = (mark: string) =>
      `FAIL wrong: test/tb/lang/bench.test.ts:${source.findIndex((line) => line.endsWith(mark)) + 1}`;
    await expect(runBench(wrong, { simulator, seed: 9, waves: false })).rejects.toThrow(
      new BenchFailure(
        `${at("// first")}: pop_payload_colour is green, expected blue (cycle 1, seed 9)\n` +
          `${at("// second")}: signed: pop_payload_offset is -3 (0x7d), expected 4 (0x04) (cycle 1, seed 9)`,
      ),
    );
  });
});

test("random stalls follow the seed, and both simulators agree", async () => {
  const run = async (simulator: "icarus" | "verilator", seed: number) =>
    (await runBench(streams(0.4), { simulator, seed })).cycles;
  const cycles = await run("icarus", 1);
  expect(cycles).toBeGreaterThan(500);
  expect(await run("verilator", 1)).toBe(cycles);
  expect(await run("icarus", 2)).not.toBe(cycles);
});

const verilogOf = (made: Bench, seed: number) =>
  [...emitBench(made, seed).files].filter(([name]) => name.endsWith(".v"));

test("a longer script changes no Verilog", () => {
  expect(verilogOf(vectors(1000), 1)).toEqual(verilogOf(vectors(10), 1));
});

test("nor does the seed: by its gaps, noise, labels, ROMs or the order of statements", () => {
  const varied = bench("varied", (t) => {
    const { push, pop } = instance(Buffer);
    const { a, b, sum } = instance(Adder);
    const contents = [t.random.bits(32), t.random.bits(32)];
    const word = rom(UInt(32), contents, { latency: 0 }).read(t.noise(1));
    const statements = [
      () => t.set(a, word),
      () => t.set(a, t.cycle),
      () => t.set(b, t.random.bits(32)),
      () => t.expect(sum, t.random.bits(32), `label ${t.random.bits(64)}`),
      () => t.expect(sum, a),
      () => t.waitUntil(sum.eq(a), { timeout: t.random.between(1, 1e6) }),
      () => t.waitUntil(pop.valid),
      () => t.send(push, items(t.random, t.random.between(1, 300)), { rate: 0.3 }),
    ];
    for (const statement of t.random.shuffled(statements)) {
      statement();
      t.tick(t.random.between(1, 1e6));
    }
  });
  for (const seed of [2, 3, 2 ** 40]) expect(verilogOf(varied, seed)).toEqual(verilogOf(varied, 1));
});

test("each of many labels is printed, with any seed, by a script that fills its ROM", async () => {
  const labelled = bench("labelled", (t) => {
    for (let i = 0; i < 4096; i++) {
      t.expect(t.cycle, i === 4095 ? 0 : i, `sample ${i} ${"é".repeat(100)}`);
      t.tick();
    }
  });
  const seed = -(2 ** 40);
  await expect(runBench(labelled, { simulator: "icarus", seed, waves: false })).rejects.toThrow(
    `sample 4095 ${"é".repeat(100)}: cycle is 4095 (0x00000fff), expected 0 (0x00000000) (cycle 4095, seed ${seed})`,
  );
});

test("a bench that cannot find its images says so", async () => {
  const design = { ...emitBench(timing, 1), files: new Map(verilogOf(timing, 1)) };
  const { lines } = await simulate(design, { simulator: "icarus", maxCycles: 100 });
  expect(lines.at(-1)).toBe("FAIL timing: its .hex files are missing: run it in its own folder");
});

test("the random sequence is SplitMix64's", () => {
  expect(new Random(0).bits(64)).toBe(0xe220a8397b1dcdafn);
});

test("a failure leaves a waveform", async () => {
  const wrong = bench("wrong", (t) => t.expect(instance(Counter, {}).count, 1));
  const error = await runBench(wrong, { simulator: "icarus" }).catch((thrown) => thrown);
  const file = /^waveform: (.*)$/m.exec(error.message)![1];
  expect(readFileSync(file, "utf8")).toContain("count");
  rmSync(path.dirname(file), { recursive: true });
});

type Case = [string, (t: Thread, counter: Counter) => unknown, string | RegExp];

function onCounter(body: Case[1], params = {}) {
  const made = bench("case", (t) => body(t, instance(Counter, params)) as void);
  return runBench(made, { simulator: "icarus", waves: false });
}

test.each<Case>([
  ["checks nothing", (t) => t.tick(5), "checked nothing"],
  ["never reaches its check", (t, c) => when(c.enable, () => t.check(c.enable)), "checked nothing"],
  ["times out", (t, c) => t.waitUntil(c.enable, { timeout: 7 }), "after 7 cycles (cycle 6,"],
  ["compares an X", (t, c) => t.expect(c.unknown, 0), /unknown is x/],
  ["expects an X", (t, c) => t.expect(c.unknown, c.unknown), /unknown is x/],
  ["waits on an X", (t, c) => t.waitUntil(c.unknown.eq(3)), "condition is unknown"],
  ["checks an X", (t, c) => t.check(c.unknown.eq(3)), "a check does not hold"],
  [
    "fails in a child",
    (t, c) =>
      t.parallel(
        (a) => a.tick(9),
        (b) => b.expect(c.count, 1),
      ),
    "count is 0",
  ],
])("a bench that %s fails", async (_, body, message) => {
  await expect(onCounter(body)).rejects.toThrow(message);
});

test.each([
  [{ limit: 3 }, /the count is too high[^]*an assertion failed \(seed 1\)/],
  [{ finishAt: 3 }, /finished early/],
])("hardware with %j fails its bench", async (params, message) => {
  const body: Case[1] = (t, { enable, count }) => {
    t.set(enable, 1);
    t.expect(count, 0);
    t.tick(9);
  };
  await expect(onCounter(body, params)).rejects.toThrow(message);
});

test.each<Case>([
  ["sets an output", (t, c) => t.set(c.count, 1), "a thread cannot set count"],
  ["gives too wide a value", (t, c) => t.expect(c.count, 256), "256 does not fit"],
  ["forgets a tick", (t, c) => [0, 1].map((n) => t.expect(c.count, n)), "two values in one cycle"],
  [
    "sets twice",
    (t, c) => [t.set(c.enable, 1), t.expect(c.count, 0), t.set(c.enable, 0)],
    "set twice",
  ],
  [
    "shares a signal",
    (t, c) =>
      t.parallel(
        (a) => a.set(c.enable, 1),
        (b) => b.set(c.enable, 1),
      ),
    "two parallel",
  ],
  ["uses the parent thread", (t) => t.parallel(() => t.tick()), "not running here"],
  ["ticks inside when", (t, c) => when(c.enable, () => t.tick()), "inside when"],
  [
    "drives a signal both ways",
    (t, c) => [c.enable.set(1), t.set(c.enable, 0)],
    "both a thread and",
  ],
  ["is async", async (t) => t.tick(), "remove async"],
  ["ticks by a fraction", (t) => t.tick(0.5), "not a count of cycles"],
  [
    "misspells a field",
    (t) => t.set(instance(Buffer).push.payload, { color: 1 } as any),
    "no 'color'",
  ],
])("a bench that %s is refused at its line", async (_, body, message) => {
  const error = await onCounter(body).catch((thrown) => thrown);
  expect(error.message).toContain(message);
  expect(error.message).toMatch(/^\S*bench\.test\.ts:\d+: /);
});
