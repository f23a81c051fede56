import { expect, test } from "vitest";
import { Bool, clockDomain, currentDomain, Stream, UInt, wire } from "../../../hdl/lang/index.js";
import {
  asyncQueue,
  changeWidth,
  fork,
  pipeline,
  pipeStage,
  queue,
  skidBuffer,
} from "../../../hdl/lib/index.js";
import { bench, runBench } from "../../../tb/lang/index.js";
import { diagnosticsOf } from "../../gen/verilog/tools.js";

function twoStages(source: Stream<UInt>) {
  const first = pipeline("first", source);
  const second = first.next("second");
  return second.toStream(second.get(first.carry("item", source.payload)));
}

/** Each is placed in the domain `late`, which leaves reset after the bench has. */
const HOLDERS: Record<string, (source: Stream<UInt>, late: any) => Stream<UInt>> = {
  queue: (source, late) => late.run(() => queue(source, 4)),
  pipeStage: (source, late) => late.run(() => pipeStage(source)),
  skidBuffer: (source, late) => late.run(() => skidBuffer(source)),
  pipeline: (source, late) => late.run(() => twoStages(source)),
  changeWidth: (source, late) => late.run(() => changeWidth(changeWidth(source, 16), 8)),
  narrowing: (source, late) =>
    changeWidth(
      late.run(() => changeWidth(source, 4)),
      8,
    ),
  fork: (source, late) => {
    const [eager, slow] = late.run(() => fork(source, 2));
    slow.ready.set(late.reset.not());
    return eager;
  },
  asyncQueueWriter: (source, late) => asyncQueue(source, late),
  asyncQueueReader: (source, late) => {
    const writer = currentDomain();
    return late.run(() => asyncQueue(source, writer, 4));
  },
};

const cases = Object.keys(HOLDERS).flatMap((name) =>
  (["sync", "async"] as const).map((style) => [name, style] as const),
);

test.each(cases)(
  "%s neither loses nor repeats an item in a %s reset that ends late",
  (name, resetStyle) => {
    const items = [11, 12, 13, 14, 15, 16];
    const late = bench("late", (t) => {
      const source = wire(Stream(UInt(8)));
      const domain = t.clockDomain(Bool.of(1), { reset: t.cycle.lt(9), resetStyle });
      const sink = HOLDERS[name](source, domain);
      t.parallel(
        (sender) => sender.send(source, items),
        (receiver) => receiver.receive(sink, items, { rate: 0.5 }),
      );
    });
    return runBench(late, { simulator: "icarus", strict: true, waves: false });
  },
);

test("a reset that depends on the ready which it lowers is a loop", () => {
  const found = diagnosticsOf(() => {
    const source = wire(Stream(Bool));
    const domain = clockDomain({ clock: currentDomain().clock, reset: source.fire });
    const sink = domain.run(() => queue(source, 2));
    [source.valid, source.payload, sink.ready].forEach((each) => each.set(1));
  });
  expect(found).toMatchObject([{ code: "combinational-loop" }]);
});
