import { describe, expect, test } from "vitest";
import { emitVerilog } from "../../../gen/verilog/index.js";
import {
  assert,
  Bool,
  clockDomain,
  crossing,
  currentDomain,
  elaborate,
  instance,
  memory,
  reg,
  Stream,
  UInt,
  connect,
  when,
} from "../../../hdl/lang/index.js";
import { AsyncQueue, asyncQueue, synchronise, synchroniseReset } from "../../../hdl/lib/index.js";
import { bench, runBench } from "../../../tb/lang/index.js";
import { ice40Cells, lint, moduleOf, textOf, verilogOf } from "../../gen/verilog/tools.js";

const Counter = moduleOf((m) => {
  const value = reg(UInt(4), 0).named("value");
  value.set(value.add(1));
  assert(value.ne(15), "it overflows");
  (m.count = m.output(UInt(4))).set(value);
}, "Counter");

const Delay = moduleOf((m) => {
  Object.assign(m, { a: m.input(Bool), late: m.output(Bool), held: reg(Bool) });
  m.held.set(m.a);
  m.late.set(m.held);
}, "Delay");

test.each([
  ["sync", "always @(posedge clk) begin\n    if (reset)", true],
  ["async", "always @(posedge clk or posedge reset) begin\n    if (reset)", true],
  ["none", "always @(posedge clk) begin\n    value <=", false],
] as const)("the reset style %s reaches inner modules", async (resetStyle, block, hasPort) => {
  const Top = moduleOf((m) =>
    (m.count = m.output(UInt(4))).set((instance(Counter, {}) as any).count),
  );
  const verilog = emitVerilog(elaborate(Top, {}, { resetStyle }));
  expect(verilog.files.get("counter.v")).toContain(block);
  expect(textOf(verilog).includes("wire reset")).toBe(hasPort);
  expect(await lint(verilog)).toBe("");
});

test("a module with only a domain of its own has only its own ports", async () => {
  const verilog = verilogOf((m) => {
    Object.assign(m, { clk: m.input(Bool), resetN: m.input(Bool), light: m.output(Bool) });
    const domain = clockDomain({ clock: m.clk.not(), reset: m.resetN.not(), resetStyle: "async" });
    m.state = domain.run(() => reg(Bool, 1));
    m.state.set(m.state.not());
    m.light.set(m.state);
  });
  expect(textOf(verilog)).toContain(
    "always @(negedge clk or negedge reset_n) begin\n    if (!reset_n)",
  );
  expect(textOf(verilog)).not.toMatch(/\breset\b/);
  expect(await lint(verilog)).toBe("");
});

test.each(["verilator", "icarus"] as const)(
  "only an asynchronous reset acts without a clock on %s",
  (simulator) => {
    const resets = bench("resets", (t) => {
      const [ticks, reset] = [t.cycle.lt(3), reg(Bool, 0)];
      reset.set(t.cycle.eq(5));
      const [sync, async] = (["sync", "async"] as const).map((resetStyle): any =>
        t.clockDomain(ticks, { reset, resetStyle }).run(() => instance(Counter, {})),
      );
      t.tick(5);
      t.expect(async.count, 3);
      t.tick(3);
      t.expect(async.count, 0);
      t.expect(sync.count, 3);
    });
    return runBench(resets, { simulator });
  },
);

describe("crossings", () => {
  /** `m.slow` is a register of the module's own domain, and `m.fast` another domain. */
  const withTwoClocks = (body: (m: any) => void) => () =>
    verilogOf((m) => {
      Object.assign(m, { fastClock: m.input(Bool), slow: reg(Bool, 0) });
      m.fast = clockDomain({ clock: m.fastClock });
      m.slow.set(m.slow.not());
      m.sink = m.fast.run(() => reg(Bool));
      body(m);
    });
  const Through = moduleOf((m) => (m.b = m.output(Bool)).set((m.a = m.input(Bool))), "Through");
  const through = (a: Bool) => {
    const child: any = instance(Through, {});
    child.a.set(a);
    return child.b;
  };

  test.each<[string, (m: any) => void, string]>([
    [
      "data",
      (m) => m.sink.set(m.slow.not()),
      "'slow' changes with clk, but 'sink' samples it with fast_clock",
    ],
    ["a condition", (m) => when(m.slow, () => m.sink.set(1)), "'slow' changes with clk"],
    ["a path through an instance", (m) => m.sink.set(through(m.slow)), "'slow' changes with clk"],
    [
      "an instance's input",
      (m) => m.fast.run(() => instance(Delay, {})).a.set(m.slow),
      "but 'delay_a' samples it with fast_clock",
    ],
    [
      "an instance's output",
      (m) => m.sink.set((instance(Counter, {}) as any).count.bit(0)),
      "'counter_count' changes with clk",
    ],
    [
      "a reset",
      (m) =>
        clockDomain({ clock: m.fastClock, reset: currentDomain().reset }).run(() =>
          instance(Counter, {}),
        ),
      "'reset' changes with clk, but 'counter' samples",
    ],
    [
      "a memory without a clocked read",
      (m) => {
        const words = memory(Bool, 1, { latency: 0 });
        words.write(UInt(0).zero, 1);
        m.sink.set(words.read(UInt(0).zero));
      },
      "changes with clk, but 'sink' samples",
    ],
    [
      "a memory that promises an order",
      (m) => {
        const words = memory(Bool, 1, { latency: 1 });
        words.write(UInt(0).zero, 1);
        m.sink.set(m.fast.run(() => words.read(UInt(0).zero)));
      },
      "has ports on different clocks",
    ],
    [
      "the wrong side of an asynchronous queue",
      (m) => {
        const queue: any = instance(AsyncQueue, { type: Bool, depth: 2 });
        queue.enqueueClock.set(m.fastClock);
        for (const port of [queue.enqueueReset, queue.enqueue.payload, queue.dequeue.ready])
          port.set(0);
        queue.enqueue.valid.set(m.slow);
      },
      "but 'async_queue_enqueue_valid' samples it with fast_clock",
    ],
  ])("are found in %s", (_, body, message) => {
    expect(withTwoClocks(body)).toThrow(/clocks\.test\.ts:\d+: clock-crossing in top: /);
    expect(withTwoClocks(body)).toThrow(message);
  });

  test.each<[string, (m: any) => void]>([
    ["a synchroniser", (m) => m.sink.set(m.fast.run(() => synchronise(m.slow)))],
    ["crossing", (m) => m.sink.set(crossing(m.slow))],
    [
      "the other edge",
      (m) =>
        clockDomain({ clock: currentDomain().clock.not() })
          .run(() => reg(Bool))
          .set(m.slow),
    ],
    [
      "a clock that has passed through an instance",
      (m) =>
        clockDomain({ clock: through(m.fastClock) })
          .run(() => reg(Bool))
          .set(m.sink),
    ],
    [
      "a clock declared synchronous",
      (m) =>
        clockDomain({ clock: (m.doubled = m.input(Bool)), synchronousTo: currentDomain() })
          .run(() => reg(Bool))
          .set(m.slow),
    ],
  ])("are allowed through %s", (_, body) => expect(withTwoClocks(body)).not.toThrow());

  test("a design with a queue between two clocks lints cleanly and uses block RAM", async () => {
    const verilog = verilogOf((m) => {
      Object.assign(m, { fastClock: m.input(Bool), source: m.input(Stream(UInt(16))) });
      const reset = synchroniseReset(m.fastClock, currentDomain().reset);
      const fast = clockDomain({ clock: m.fastClock, reset });
      connect((m.sink = m.output(Stream(UInt(16)))), asyncQueue(m.source, fast, 256));
    });
    expect(await ice40Cells(verilog)).toMatchObject({ SB_RAM40_4K: 1 });
    expect(await lint(verilog)).toBe("");
  });
});
