import { Bool, when, wire } from "../../../hdl/lang/index.js";
import { pipeline } from "../../../hdl/lib/index.js";
import { bench } from "../../lang/index.js";
import { byteStream, randomBytes } from "./bytes.js";

/** Values stay with their item through stalls and drops, and a clear pipeline runs at full rate. */
export const pipelineBench = bench("lib-pipeline", (t) => {
  const source = byteStream("source");
  const hindered = wire(Bool).named("hindered");

  const take = pipeline("take", source);
  const item = take.carry("item", source.payload);
  const square = take.next("square");
  const squared = square.carry("squared", square.get(item).mulWide(square.get(item)));
  when(hindered.and(t.chance(0.3)), () => square.stall());
  const sift = square.next("sift");
  when(sift.get(item).gt(200), () => sift.drop());
  const sum = sift.next("sum");
  const results = sum.toStream(sum.get(squared).add(sum.get(item).extend(16)));
  const model = (items: readonly number[]): number[] =>
    items.flatMap((each) => (each > 200 ? [] : each * each + each));

  const burst = [1, 2, 3, 200];
  t.parallel(
    (sender) => sender.send(source, burst, { timeout: 1 }),
    (receiver) => {
      receiver.tick(3);
      receiver.receive(results, model(burst), { timeout: 1 });
    },
  );
  const items = [...randomBytes(t, 60), 0];
  t.set(hindered, true);
  t.parallel(
    (sender) => sender.send(source, items, { rate: 0.8 }),
    (receiver) => receiver.receive(results, model(items), { rate: 0.5 }),
  );
});
