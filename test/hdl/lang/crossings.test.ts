import { describe, expect, test } from "vitest";
import {
  Bool,
  clockDomain,
  crossing,
  currentDomain,
  instance,
  memory,
  reg,
  Stream,
  UInt,
  when,
  wire,
} from "../../../hdl/lang/index.js";
import { asyncQueue, synchronise, synchronisePulse } from "../../../hdl/lib/index.js";
import { emitBench } from "../../../tb/lang/emit.js";
import { bench, runBench } from "../../../tb/lang/index.js";
import { diagnosticsOf, moduleOf } from "../../gen/verilog/tools.js";

function counter() {
  const count = reg(UInt(4), 0).named("count");
  count.set(count.add(1));
  return count;
}

function registered(value: any, domain = currentDomain()) {
  const copy = domain.run(() => reg(UInt(value.width)));
  copy.set(value.asUInt());
  return copy;
}

/** Passes `value` to a module that does `inside` with it. */
function viaModule(value: any, inside: (input: UInt) => any) {
  const Inner = moduleOf((m) => {
    const result = inside((m.given = m.input(UInt(value.width)))).asUInt();
    (m.result = m.output(UInt(result.width))).set(result);
  }, "Inner");
  const inner: any = instance(Inner, {});
  inner.given.set(value.asUInt());
  return inner.result;
}

describe("synchronise", () => {
  const gray = (count: UInt) => count.xor(count.shr(1));
  const [GLITCH, BITS] = ["may catch a glitch", "may arrive in different cycles"];

  test.each<[string, (count: UInt, far: any) => unknown, string[]]>([
    ["a binary count", (count) => synchronise(count), [BITS]],
    ["a comparison", (count) => synchronise(count.eq(3)), [GLITCH]],
    ["a Gray code from logic", (count) => synchronise(gray(count)), [GLITCH, BITS]],
    ["a parent's logic", (count) => viaModule(count.eq(3), synchronise), [GLITCH]],
    ["a child's logic", (count) => synchronise(viaModule(count, (x) => x.eq(3))), [GLITCH]],
    [
      "a memory without a clocked read",
      (count) => synchronise(memory(Bool, 16, { latency: 0, contents: [1] }).read(count)),
      [GLITCH],
    ],
    ["one inverted bit of a register", (count) => synchronise(count.bit(2).not()), []],
    [
      "a register, through ports",
      (count) =>
        viaModule(
          viaModule(count.msb, (x) => x),
          synchronise,
        ),
      [],
    ],
    ["a registered Gray code", (count, far) => synchronise(registered(gray(count), far)), []],
    [
      "bits that are said to be unrelated",
      (count) => synchronise(count, { bits: "independent" }),
      [],
    ],
    [
      "logic that is said to be safe",
      (count) => synchronise(count.eq(3), { glitchFree: true }),
      [],
    ],
    ["a pulse", (count, far) => synchronisePulse(count.eq(3), far), []],
    [
      "a queue's counts",
      (_, far) => {
        const source = wire(Stream(Bool));
        [source.valid, source.payload, asyncQueue(source, far).ready].forEach((x) => x.set(1));
      },
      [],
    ],
  ])("given %s", (_, body, messages) => {
    const found = diagnosticsOf((m) => {
      const far = clockDomain({ clock: (m.farClock = m.input(Bool)) });
      body(far.run(counter), far);
    });
    expect(found).toMatchObject(
      messages.map((message) => ({
        code: "unsafe-crossing",
        message: expect.stringContaining(message),
        location: { file: import.meta.filename },
      })),
    );
  });
});

test("a bench's script stands for a pin, which may be synchronised", () => {
  const pressed = bench("pressed", (t) => {
    const button = wire(Bool);
    t.set(button, 1);
    t.expect(
      t.clockDomain(t.chance(0.5)).run(() => viaModule(button, synchronise)),
      0,
    );
  });
  expect(emitBench(pressed, 1).warnings).toEqual([]);
});

test("logic has no glitch to catch in a bench with one clock", () => {
  const looped = bench("looped", (t) => t.expect(viaModule(t.cycle.eq(3), synchronise), 0));
  expect(emitBench(looped, 1).warnings).toEqual([]);
});

describe("a clock that comes from a register", () => {
  const domainOf = (clock: any) =>
    clockDomain({ clock: clock.bit?.(0) ?? clock, synchronousTo: currentDomain() });
  const falling = () => clockDomain({ clock: currentDomain().clock.not() });
  const codes = (body: (count: UInt) => unknown) =>
    diagnosticsOf(() => body(counter())).map(({ code }) => code);

  test.each<[string, (count: UInt) => unknown]>([
    ["directly", (count) => registered(count, domainOf(count))],
    ["on its falling edge", (count) => registered(count, domainOf(count.not()))],
    ["through logic", (count) => registered(count, domainOf(count.eq(0)))],
    ["from a child", (count) => registered(count, domainOf(viaModule(count, registered)))],
    [
      "from a parent",
      (count) => viaModule(count, (given) => registered(counter(), domainOf(given))),
    ],
    ["for an instance", (count) => domainOf(count).run(() => viaModule(count, registered))],
    ["divided twice", (count) => registered(count, domainOf(domainOf(count).run(counter)))],
  ])("cannot sample what changes with that register: %s", (_, body) => {
    expect(codes(body)).toEqual(["divided-clock"]);
  });

  test.each<[string, (count: UInt) => unknown]>([
    ["be sampled by the faster clock", (count) => registered(domainOf(count).run(counter))],
    [
      "sample its sibling",
      (count) => registered(domainOf(count).run(counter), domainOf(count.msb)),
    ],
    [
      "sample what the other edge changes",
      (count) => registered(count, domainOf(falling().run(counter))),
    ],
    ["sample through crossing", (count) => registered(crossing(count), domainOf(count))],
    [
      "share the reset",
      (count) => {
        const main = currentDomain();
        clockDomain({ clock: count.msb, reset: main.reset, synchronousTo: main }).run(counter);
      },
    ],
    ["be only gated", (count) => registered(count, domainOf(currentDomain().clock.and(count.msb)))],
  ])("may %s", (_, body) => expect(codes(body)).toEqual([]));

  test("the clock enable that the error suggests samples the value from before the edge", () => {
    const enabled = bench("enabled", (t) => {
      const [count, sample] = [counter(), reg(UInt(4), 0)];
      when(count.bit(0).not(), () => sample.set(count));
      t.tick(3);
      t.expect(sample, 2);
    });
    return runBench(enabled, { simulator: "icarus" });
  });
});
