import type { Stream, UInt } from "../../../hdl/lang/index.js";
import { pipeStage, queue, skidBuffer } from "../../../hdl/lib/index.js";
import { bench, type Thread } from "../../lang/index.js";
import { byteStream, checkSteady, randomBytes } from "./bytes.js";

interface Buffer {
  readonly name: string;
  readonly place: (source: Stream<UInt>) => Stream<UInt>;
  readonly capacity: number;
  readonly latency: number;
}

const BUFFERS: readonly Buffer[] = [
  { name: "stage", place: pipeStage, capacity: 1, latency: 1 },
  { name: "skid", place: skidBuffer, capacity: 1, latency: 0 },
  ...[1, 3, 4].map((depth) => ({
    name: `queue${depth}`,
    place: (source: Stream<UInt>) => queue(source, depth),
    capacity: depth,
    latency: 1,
  })),
];

function exercise(t: Thread, { name, place, capacity, latency }: Buffer): void {
  const source = byteStream(name);
  const sink = place(source);
  checkSteady(t, sink);

  const stored = randomBytes(t, capacity);
  t.send(source, stored, { timeout: 1 });
  t.expect(source.ready, false, "when full");
  t.tick();
  t.receive(sink, stored, { timeout: 1 });
  t.expect(sink.valid, false, "when empty");
  t.tick();

  // Only a queue of one item needs a cycle between items.
  const burst = randomBytes(t, 8);
  const timeout = name === "queue1" ? 2 : 1;
  t.parallel(
    (sender) => sender.send(source, burst, { timeout }),
    (receiver) => {
      receiver.tick(latency);
      receiver.receive(sink, burst, { timeout });
    },
  );
  for (const rate of [0.3, 0.8]) {
    const items = randomBytes(t, 20);
    t.parallel(
      (sender) => sender.send(source, items, { rate }),
      (receiver) => receiver.receive(sink, items, { rate: 0.5 }),
    );
  }
}

/** Each buffer holds what it should, keeps up the full rate, and keeps the order. */
export const buffersBench = bench("lib-buffers", (t) => {
  t.parallel(...BUFFERS.map((buffer) => (thread: Thread) => exercise(thread, buffer)));
});
