import { expect, test } from "vitest";
import { connectThrough, type PortFilter } from "../../../hdl/defs/port-filter.js";
import { DataPort, FetchPort, InterruptLevel } from "../../../hdl/defs/processor-ports.js";
import { Bool, connect, instance, Module, when } from "../../../hdl/lang/index.js";
import { bench, runBench, type Thread } from "../../../tb/lang/index.js";

/** Holds each access for a cycle before it passes it on. */
class Delay extends Module implements PortFilter {
  readonly fetch = this.input(FetchPort);
  readonly data = this.input(DataPort);
  readonly interruptLevel = this.output(InterruptLevel);
  readonly cmmuFetch = this.output(FetchPort);
  readonly cmmuData = this.output(DataPort);
  readonly cmmuInterruptLevel = this.input(InterruptLevel);
  private readonly passing = this.reg(Bool, 0);

  protected build(): void {
    const { request, response } = this.data;
    connect(this.cmmuFetch, this.fetch);
    connect(this.cmmuData, this.data);
    this.interruptLevel.set(this.cmmuInterruptLevel);
    this.passing.set(request.valid.and(response.done.or(response.fault).not()));
    this.cmmuData.request.valid.set(request.valid.and(this.passing));
    when(request.valid, () => this.cmmuData.nextAddress.set(request.payload.address));
  }
}

/** Both ends of a chain, for a script to play. */
class Chain extends Module<{ filters: number }> {
  readonly processor = {
    fetch: this.input(FetchPort),
    data: this.input(DataPort),
    interruptLevel: this.output(InterruptLevel),
  };
  readonly cmmu = {
    fetch: this.output(FetchPort),
    data: this.output(DataPort),
    interruptLevel: this.input(InterruptLevel),
  };

  protected build(): void {
    const filters = Array.from({ length: this.params.filters }, (_, i) => [
      `delay${i}`,
      instance(Delay),
    ]);
    connectThrough(
      this.processor,
      { absent: undefined, ...Object.fromEntries(filters) },
      this.cmmu,
    );
  }
}

function run(filters: number, script: (t: Thread, processor: DataPort, cmmu: DataPort) => void) {
  const chained = bench("filters", (t) => {
    const { processor, cmmu } = instance(Chain, { filters });
    t.set(cmmu.interruptLevel, 9);
    t.set(processor.data.nextAddress, 0x40);
    t.tick();
    t.expect(processor.interruptLevel, 9);
    t.set(processor.data.request, { valid: 1, payload: { address: 0x40 } });
    script(t, processor.data, cmmu.data);
    t.tick(2);
  });
  return runBench(chained, { simulator: "icarus", waves: false });
}

test("filters chain, and each may hold an access", async () => {
  const { cycles } = await run(2, (t, processor, cmmu) => {
    for (let held = 0; held < 2; held++) {
      t.expect(cmmu.request.valid, 0);
      t.tick();
    }
    t.expect(cmmu.request, { valid: 1, payload: { address: 0x40 } });
    t.set(cmmu.response, { done: 1, data: 77 });
    t.expect(processor.response, { done: 1, data: 77 });
    t.tick();
    t.set(processor.request.valid, 0);
    t.set(cmmu.response.done, 0);
  });
  expect(cycles).toBeGreaterThan(4);
});

test.each<[string, Parameters<typeof run>[1]]>([
  ["an answer that was not due", (t, _, cmmu) => t.set(cmmu.response, { done: 1, fault: 1 })],
  [
    "a held request did not stay",
    (t, processor) => {
      t.tick();
      t.set(processor.request.valid, 0);
    },
  ],
  ["a request followed a fault", (t, _, cmmu) => t.set(cmmu.response.fault, 1)],
  [
    "nextAddress was not the request's address",
    (t, processor, cmmu) => {
      t.set(cmmu.response.done, 1);
      t.set(processor.nextAddress, 0x44);
    },
  ],
])("a link finds that %s", async (message, script) => {
  await expect(run(0, script)).rejects.toThrow(message);
});

function answerFetch(cycle: number, answer: { done?: 1; fault?: 1 }) {
  const answered = bench("fetch", (t) => {
    const { processor, cmmu } = instance(Chain, { filters: 1 });
    if (cycle > 0) t.tick(cycle);
    t.set(cmmu.fetch.done, answer.done ?? 0);
    t.set(cmmu.fetch.fault, answer.fault ?? 0);
    t.expect(processor.fetch.done, answer.done ?? 0);
    t.tick(2);
  });
  return runBench(answered, { simulator: "icarus", waves: false });
}

test("a fetch gets one answer, a cycle after its address", async () => {
  await answerFetch(1, { done: 1 });
  await expect(answerFetch(0, { done: 1 })).rejects.toThrow("answered in its own cycle");
  await expect(answerFetch(1, { done: 1, fault: 1 })).rejects.toThrow("both done and faulted");
});
