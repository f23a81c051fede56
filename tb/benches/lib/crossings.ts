import { Bool, currentDomain, reg, UInt, when, wire } from "../../../hdl/lang/index.js";
import { asyncQueue, synchronisePulse, synchroniseReset } from "../../../hdl/lib/index.js";
import { bench, type Thread } from "../../lang/index.js";
import { byteStream, randomBytes } from "./bytes.js";

/** Each clock ticks in its own random share of the bench's cycles. */
function crossQueue(t: Thread, writeRate: number, readRate: number, depth: number): void {
  const [writeTicks, readTicks] = [t.chance(writeRate), t.chance(readRate)];
  const source = byteStream(`source${depth}`);
  const writer = t.clockDomain(writeTicks);
  const sink = t.clockDomain(readTicks).run(() => asyncQueue(source, writer, depth));

  const stored = randomBytes(t, depth);
  t.send(source, stored, { ticks: writeTicks });
  t.expect(source.ready, false, "when full");
  t.tick();
  const items = randomBytes(t, 30);
  t.parallel(
    (sender) => sender.send(source, items, { ticks: writeTicks }),
    (receiver) => receiver.receive(sink, [...stored, ...items], { ticks: readTicks, rate: 0.8 }),
  );
  t.tick(20);
  t.expect(sink.valid, false, "when empty");
}

function crossPulses(t: Thread): void {
  const pulse = wire(Bool).named("pulse");
  const fast = currentDomain();
  const count = t.clockDomain(t.cycle.truncate(2).eq(0)).run(() => {
    const counted = reg(UInt(4), 0).named("pulses");
    when(synchronisePulse(pulse, fast), () => counted.set(counted.add(1)));
    return counted;
  });
  for (let i = 0; i < 5; i++) {
    t.set(pulse, true);
    t.tick();
    t.set(pulse, false);
    t.tick(8);
  }
  t.tick(12);
  t.expect(count, 5);
}

function crossReset(t: Thread): void {
  const [request, ticks] = [reg(Bool, 0).named("request"), wire(Bool).named("ticks")];
  const reset = synchroniseReset(t.clockDomain(ticks).clock, request);
  request.set(t.cycle.eq(5));
  t.set(ticks, t.cycle.lt(3).or(t.cycle.ge(10)));
  // It rises without a clock edge, and falls at the second one after the clock starts again.
  for (let cycle = 0; cycle < 14; cycle++) {
    t.expect(reset, cycle >= 6 && cycle < 12, "the reset");
    t.tick();
  }
}

/** Streams, pulses and resets pass between clocks of different and changing speeds. */
export const crossingsBench = bench("lib-crossings", (t) => {
  t.parallel(
    (a) => crossQueue(a, 0.9, 0.2, 2),
    (b) => crossQueue(b, 0.25, 0.8, 8),
    crossPulses,
    crossReset,
  );
});
