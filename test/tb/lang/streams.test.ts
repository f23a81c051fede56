import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { clockDomain, instance, reg, Stream, UInt, Valid, wire } from "../../../hdl/lang/index.js";
import { queue, streamOf } from "../../../hdl/lib/index.js";
import { emitBench } from "../../../tb/lang/emit.js";
import { bench, runBench, type Thread } from "../../../tb/lang/index.js";
import { Counter } from "./devices.js";

const SOURCE = readFileSync(import.meta.filename, "utf8").split("\n");
const lineOf = (text: string) => SOURCE[Number(/streams\.test\.ts:(\d+)/.exec(text)?.[1]) - 1];

async function run(body: (t: Thread) => void, strict?: boolean) {
  const warnings: string[] = [];
  const onWarning = (text: string) => warnings.push(text);
  const options = { simulator: "icarus", waves: false, strict, onWarning } as const;
  const failure = await runBench(bench("b", body), options).then(
    () => undefined,
    (error) => error.message,
  );
  return { warnings, failure };
}

function queued(t: Thread, sent: number[], received: number[], options = {}) {
  const source = wire(Stream(UInt(8))).named("source");
  const sink = queue(source, 4);
  t.parallel(
    (a) => a.send(source, sent, options),
    (b) => b.receive(sink, received, options),
  );
}

const FAULTS: [string, (t: Thread, options: object) => void][] = [
  ["queue.dequeue has more items", (t, options) => queued(t, [5, 6, 7], [5, 6], options)],
  [
    "pulses gave more items",
    (t, options) => {
      const pulses = wire(Valid(UInt(8))).named("pulses");
      pulses.set({ valid: t.cycle.lt(3), payload: 9 });
      t.receive(pulses, [9, 9], options);
      t.tick(5);
    },
  ],
  [
    "fickle withdrew an item",
    (t, options) => {
      const fickle = streamOf(t.cycle.bit(0).and(t.cycle.lt(200)), UInt(8).of(9)).named("fickle");
      t.receive(fickle, [9, 9, 9, 9], { ...options, rate: 0.3 });
      t.tick(200);
    },
  ],
  [
    "drifting changed an item",
    (t, options) => {
      const drifting = streamOf(t.cycle.lt(200), t.cycle).named("drifting");
      t.receive(drifting, [t.cycle, t.cycle, t.cycle], { ...options, rate: 0.3 });
      t.tick(200);
    },
  ],
];

describe.each(FAULTS)("%s", (message, body) => {
  test("is one warning, at the line of the receive", async () => {
    const { warnings, failure } = await run((t) => body(t, {}));
    expect([failure, ...warnings]).toEqual([undefined, expect.stringContaining(message)]);
    expect(lineOf(warnings[0])).toContain(".receive(");
  });

  test("fails if the run or the receive is strict, and passes quietly if it is meant", async () => {
    const failed = { warnings: [], failure: expect.stringMatching(`^FAIL b: .*${message}`) };
    expect(await run((t) => body(t, {}), true)).toEqual(failed);
    expect(await run((t) => body(t, { strict: true }))).toEqual(failed);
    expect(await run((t) => body(t, { strict: false }), true)).toEqual({ warnings: [] });
  });
});

test("a stream that is drained in parts, by several threads, gets no warning", async () => {
  const outcome = await run((t) => {
    const source = wire(Stream(UInt(8)));
    const sink = queue(source, 4);
    t.send(source, [1, 2, 3]);
    t.receive(sink, [1], { rate: 0.2 });
    t.parallel((a) => a.receive(sink, [2, 3], { rate: 0.2 }));
  });
  expect(outcome).toEqual({ warnings: [] });
});

test.each<[string, (t: Thread) => void]>([
  ["item 3 from queue.dequeue", (t) => queued(t, [7, 8], [7, 8, 9], { timeout: 20 })],
  ["item 5 to be taken by source", (t) => queued(t, [7, 7, 7, 7, 7], [], { timeout: 20 })],
  ["item 2 of cycle", (t) => t.observe(t.cycle.eq(1), t.cycle, [1, 1], { timeout: 20 })],
])("a time-out names %s", async (item, body) => {
  expect((await run(body)).failure).toContain(`timed out after 20 cycles, waiting for ${item} (`);
});

test.each<[string, (t: Thread, inner: any) => void]>([
  ["t.expect(inner, 0)", (t, inner) => t.expect(inner, 0)],
  ["t.expect(UInt(8).zero, inner)", (t, inner) => t.expect(UInt(8).zero, inner)],
  ["t.observe(t.cycle.eq(0), inner", (t, inner) => t.observe(t.cycle.eq(0), inner, [0])],
  ["t.set(wire(UInt(8)), inner)", (t, inner) => t.set(wire(UInt(8)), inner)],
])("a look inside a module is one error, at %s", (call, body) => {
  const peek = bench("peek", (t) => body(t, (instance(Counter, {}) as any).value));
  const message = messageOf(() => emitBench(peek, 1));
  expect(message.match(/foreign-signal/g)).toHaveLength(1);
  expect(lineOf(message)).toContain(call);
});

test("an error in the hardware that runs a script has the bench's line", () => {
  const crossed = bench("crossed", (t) => {
    t.expect(
      clockDomain({ clock: t.cycle.bit(0) }).run(() => reg(UInt(8), 0)),
      0,
    );
  });
  const errors = messageOf(() => emitBench(crossed, 1)).match(/^.*clock-crossing/gm)!;
  expect(new Set(errors.map(lineOf))).toEqual(new Set([expect.stringContaining('"crossed", (t)')]));
});

function messageOf(call: () => unknown): string {
  try {
    call();
  } catch (error) {
    return (error as Error).message;
  }
  return "";
}
