import { expect, test } from "vitest";
import { ASI } from "../../../hdl/defs/asi.js";
import { COUNTER_NAMES, type CounterName, counterOffset } from "../../../hdl/defs/registers.js";
import { Counters } from "../../../hdl/devices/counters.js";
import { instance } from "../../../hdl/lang/index.js";
import { parseReport } from "../../../host/run/protocol.js";
import { collectStats } from "../../../host/run/stats.js";
import { emitBench } from "../../../tb/lang/emit.js";
import { bench, runBench, type Thread } from "../../../tb/lang/index.js";
import { simulate } from "../../../tb/sim/simulate.js";

const EVENTS = COUNTER_NAMES.filter((name) => name !== "cycles");

/** Counter i counts in all but one of every i + 40 cycles: nearly flat out, and each to its own sum. */
function rig(t: Thread) {
  const unit = instance(Counters);
  const counts = Object.fromEntries(COUNTER_NAMES.map((name) => [name, 0]));
  let halted = false;
  const tick = (cycles = 1) => {
    for (let cycle = 0; cycle < cycles; cycle++) {
      EVENTS.forEach((name, i) => {
        const happens = counts.cycles % (i + 40) !== 0;
        t.set(unit.events[name], happens);
        if (happens && !halted) counts[name]++;
      });
      if (!halted) counts.cycles++;
      t.tick();
    }
  };
  const read = (name: CounterName) => {
    const before = counts[name];
    const payload = { operation: "load", size: "word", asi: ASI.io, address: counterOffset(name) };
    t.set(unit.bus.request, { valid: true, payload } as never);
    for (let held = name === "cycles" ? 0 : 2; held > 0; held--) {
      t.expect(unit.bus.reply.response.done, false);
      tick();
    }
    t.expect(unit.bus.reply.response, { done: true, data: before }, name);
    tick();
    t.set(unit.bus.request, { valid: false, payload: { asi: 0 } } as never);
  };
  const halt = () => {
    halted = true;
    t.set(unit.halt, true);
  };
  return { unit, counts, tick, read, halt };
}

async function expectPass(body: (parts: ReturnType<typeof rig>, t: Thread) => void) {
  const counters = bench("counters", (t) => body(rig(t), t));
  const { cycles } = await runBench(counters, { simulator: "icarus", waves: false });
  expect(cycles).toBeGreaterThan(256);
}

test("a read has every event before it, across carries, while reads take all the visits they can", () =>
  expectPass(({ tick, read }) => {
    tick(30);
    for (let i = 0; i < 140; i++) read("flitsWest");
    for (const name of COUNTER_NAMES) read(name);
  }));

test("the host reads each counter in the second cycle of its address, once counting has stopped", () =>
  expectPass(({ unit, counts, tick, halt }, t) => {
    tick(261);
    halt();
    for (const name of COUNTER_NAMES) {
      t.set(unit.inspected, counterOffset(name));
      tick();
      for (let cycle = 0; cycle < 3; cycle++) {
        t.expect(unit.value, counts[name], name);
        tick();
      }
    }
  }));

test.each([200, 256, 262, 275, 400])(
  "a report after %i cycles has counted the wraps",
  async (length) => {
    const START = 2 ** 32 - 256;
    let counted;
    const wrapping = bench("wrapping", (t) => {
      const { unit, counts, tick, halt } = rig(t);
      tick(length);
      halt();
      t.set(unit.report, true);
      tick();
      t.set(unit.report, false);
      tick(40);
      counted = counts;
    });
    // The counters start as they would be after nearly 2^32 events.
    const design = emitBench(wrapping, 1);
    const text = design.files
      .get("counters.v")
      .replace(/(?<=\b(cycles|earlier) <= |\btotals\[\w+\]\s+= )32'd0/g, `32'd${START}`)
      .replace("cleared <= 1'b0", "cleared <= 1'b1");
    const files = new Map([...design.files, ["counters.v", text]]);
    const { plusargs } = design;
    const { lines } = await simulate({ ...design, files }, { simulator: "icarus", plusargs });
    const { cycles, nodes } = collectStats(
      lines.flatMap((line) => parseReport(line) ?? []),
      1,
    );
    expect({ cycles, ...nodes[0] }).toEqual(
      Object.fromEntries(COUNTER_NAMES.map((name) => [name, START + counted[name]])),
    );
  },
);
