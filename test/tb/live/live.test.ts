import { readdirSync, readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { isKnown } from "../../../hdl/lang/index.js";
import { runBench } from "../../../tb/lang/index.js";
import { liveBench, type LiveThread } from "../../../tb/live/index.js";
import { SIMULATORS } from "../../../tb/sim/types.js";
import { scratchFolder } from "../../scratch.js";
import { Adder, Colour, Counter } from "../lang/devices.js";
import { Mixed, Plain } from "./devices.js";

function items({ random }: LiveThread, count: number) {
  return Array.from({ length: count }, () => ({
    colour: random.pick(Colour.members),
    offset: BigInt(random.between(-64, 63)),
    words: [random.bits(70), random.bits(70)],
    flag: random.chance(0.5),
  }));
}

const streams = (rate: number) =>
  liveBench("streams", Plain, undefined, async (t, { push, pop }) => {
    const [sent, seen] = [items(t, 200), [] as unknown[]];
    t.monitor(push, (item) => seen.push(item));
    const sending = t.send(push, sent, { rate });
    await t.receive(pop, sent.slice(0, 100), { rate });
    expect(await t.receive(pop, 100, { rate })).toEqual(sent.slice(100));
    await sending;
    expect(seen).toEqual(sent);
  });

describe.each(SIMULATORS)("on %s", (simulator) => {
  const onPlain = (body: (t: LiveThread, dut: Plain) => Promise<void>, options = {}) =>
    runBench(liveBench("b", Plain, undefined, body, options), { simulator, waves: false });

  test("statements take the cycles that the manual says", async () => {
    const { cycles } = await onPlain(async (t, dut) => {
      t.set(dut.enable, 1);
      while ((await t.get(dut.count)) < 5n) await t.tick();
      t.expect(dut.count, 5);
      expect(t.cycle).toBe(5);
      await t.waitUntil(dut.count.eq(5));
      await t.waitUntil(dut.count.add(1).eq(10), { timeout: 5 });
      expect(t.cycle).toBe(9);
      await t.tick(3000);
      t.expect(dut.count, 3009 % 256);
      await t.reset(2);
      t.expect(dut.count, 0);
    });
    expect(cycles).toBe(3012);
  });

  test("a read sees other tasks' sets of its cycle, and a check not its own later ones", async () => {
    await onPlain(async (t, { a, sum }) => {
      const doubler = t.fork(async () => {
        for (;;) {
          await t.tick(2);
          t.set(a, 2 * t.cycle);
        }
      });
      const answer = t.fork(async () => (await t.tick(3), 42));
      for (const value of [7, 8]) {
        t.set(a, value);
        t.expect(sum, value);
      }
      await t.tick(4);
      t.expect(sum, 8);
      expect(await answer).toBe(42);
      await t.tick(2);
      expect(await t.get(sum)).toBe(12n);
      doubler.cancel();
      await t.tick(9);
      t.expect(sum, 12);
    });
  });

  test("streams of structs run at full rate", async () => {
    expect((await runBench(streams(1), { simulator })).cycles).toBe(202);
  });

  test("wide values, prints and thousands of checks pass", async () => {
    const { lines } = await onPlain(async (t, { a, sum, wide, inverse }) => {
      for (let i = 0; i < 2800; i++) {
        t.set(a, i);
        t.expect(sum, i);
        if (i % 100 === 0) {
          t.set(wide, t.random.bits(9001));
          t.expect(inverse, wide.not());
        }
        await t.tick();
      }
      t.set(wide, 1);
      expect(await t.get(inverse)).toBe(2n ** 9001n - 2n);
    });
    expect(lines).toEqual([`café at ${0xabc % 256}`]);
  });

  test("registers and memories can be read, by field and by path", async () => {
    const body = async (t: LiveThread, dut: Plain) => {
      const entries = [
        { colour: "blue", level: -256n },
        { colour: "green", level: 255n },
      ] as const;
      await t.send(dut.store, entries);
      expect(await t.get(t.word(dut["entries"], 0))).toEqual(entries[0]);
      t.expect(t.word(dut["entries"], 1n), entries[1]);
      const [stopped, free] = dut["counters"];
      expect(await Promise.all([t.get(stopped["value"]), t.get(free["value"])])).toEqual([0n, 2n]);
      expect(await t.get(free.count)).toBe(2n);
      expect(await t.get(t.signal("counters_1.value"))).toBe(2n);
      expect(await t.get(t.signal("buffer.full"))).toBe(0n);
      expect(await t.get(t.word("table_1", 1))).toBe(0x22n);
      await t.waitUntil(free["value"].eq(6));
      expect(t.cycle).toBe(6);
    };
    await onPlain(body, { preload: { table: "11 22" } });
  });

  test("a failed assertion gives its cycle and place, though the bench has run ahead", async () => {
    const failing = onPlain(async (t, { a, sum }) => {
      await t.tick(7);
      t.set(a, 0xbad);
      await t.tick(5);
      t.expect(sum, 0);
    });
    await expect(failing).rejects.toThrow(
      /^ASSERTION FAILED in cycle 7 at top\.dut: a is bad \(.*devices\.ts:\d+\)\nFAIL b: an assertion failed \(seed 1\)$/,
    );
  });

  test("several clocks, an asynchronous reset, a black box and a pin work", async () => {
    const mixed = liveBench("mixed", Mixed, undefined, async (t, dut) => {
      const slow = t.clock(dut.otherClock, { period: 27 });
      await t.tick(27);
      expect([slow.cycle, await t.get(dut.edges)]).toEqual([10, 10n]);
      t.set(dut.otherReset, 1);
      t.expect(dut.edges, 0);
      t.set(dut.otherReset, 0);
      await slow.tick(3);
      t.expect(dut.edges, 3);
      const sent = Array.from({ length: 50 }, () => t.random.below(256));
      await Promise.all([
        t.send(dut.source, sent, { clock: slow, rate: 0.7 }),
        t.receive(dut.sink, sent, { rate: 0.5 }),
      ]);
      t.set(dut.d, 9);
      t.expect(dut.delayed, 0);
      await t.tick();
      t.expect(dut.delayed, 9);
      t.expect(dut.fallen, 9);
      t.set(dut.pin, 3);
      t.expect(dut.sensed, 3);
      t.release(dut.pin);
      t.set(dut.drives, 1);
      expect(await t.get(dut.pin)).toBe(0x5an);
    });
    await runBench(mixed, { simulator, waves: false });
  });
});

test("stalls follow the seed, which builds nothing, and both simulators agree", async () => {
  const cacheDir = scratchFolder();
  const run = async (seed: number) =>
    (await runBench(streams(0.4), { simulator: "icarus", seed, cacheDir })).cycles;
  const cycles = await run(1);
  expect(cycles).toBeGreaterThan(500);
  expect((await runBench(streams(0.4))).cycles).toBe(cycles);
  expect(await run(2)).not.toBe(cycles);
  expect(readdirSync(`${cacheDir}/v1/icarus`)).toHaveLength(1);
});

test("models that Verilator runs within this process keep apart, and report alike", async () => {
  const counting = (start: number) =>
    liveBench("b", Counter, { limit: 200 }, async (t, dut) => {
      await t.tick(start);
      t.set(dut.enable, 1);
      for (let i = 0n; ; i++) {
        expect(await t.get(dut["value"])).toBe(i);
        if (i % 50n === 0n) await t.hold(setTimeout(5));
        await t.tick();
      }
    });
  const failures = [3, 8].map((start) =>
    expect(runBench(counting(start), { waves: false })).rejects.toThrow(
      `ASSERTION FAILED in cycle ${start + 200} at top.dut: the count is too high`,
    ),
  );
  await Promise.all(failures);
  expect(readFileSync("/proc/self/maps", "utf8")).toMatch(/verilator\/\w+\/model$/m);
});

const ICARUS = { simulator: "icarus", waves: false } as const;

test("a module without a clock needs no tick", async () => {
  const adds = liveBench("adds", Adder, undefined, async (t, { a, b, sum }) => {
    for (const value of [1n, 2n ** 32n - 1n]) {
      t.set(a, value);
      t.set(b, await t.get(a));
      expect(await t.get(sum)).toBe(BigInt.asUintN(32, 2n * value));
    }
  });
  expect((await runBench(adds, ICARUS)).cycles).toBe(1);
});

test("an X can be asked about, and hold keeps time still", async () => {
  const made = liveBench("b", Counter, {}, async (t, { unknown, enable }) => {
    expect(await t.get(isKnown(unknown))).toBe(false);
    expect(await t.get(enable.and(unknown.eq(1)))).toBe(false);
    t.fork(async () => {
      for (;;) await t.tick();
    });
    expect([await t.hold(setTimeout(30, "late")), t.cycle]).toEqual(["late", 0]);
  });
  await runBench(made, ICARUS);
});

test("the reset can be asynchronous, and a waveform can be asked for", async () => {
  const body = async (t: LiveThread, { enable, count }: Counter) => {
    t.set(enable, 1);
    await t.tick(3);
    const resetting = t.reset();
    t.expect(count, 0);
    await resetting;
  };
  const waves = `${scratchFolder()}/b.vcd`;
  await runBench(liveBench("b", Counter, {}, body, { resetStyle: "async" }), { ...ICARUS, waves });
  expect(readFileSync(waves, "utf8")).toMatch(/^b11 /m);
  await expect(runBench(liveBench("b", Counter, {}, body), ICARUS)).rejects.toThrow("count is 3");
});
