import type { UInt } from "../../../hdl/lang/index.js";
import { arbitrate, type ArbiterOptions } from "../../../hdl/lib/index.js";
import { bench, type Thread } from "../../lang/index.js";
import { byteStream, checkSteady } from "./bytes.js";

/** The high digit of an item is its source. */
const ITEMS = [
  [0x00, 0x01, 0x02, 0x03],
  [0x10, 0x11],
  [0x20, 0x21, 0x22, 0x23],
];

interface Case {
  readonly name: string;
  readonly policy: "roundRobin" | "priority";
  readonly options?: ArbiterOptions<UInt>;
  /** The cycles that source 0 starts late. */
  readonly delay?: number;
  readonly order: readonly number[];
}

const CASES: readonly Case[] = [
  {
    name: "turns",
    policy: "roundRobin",
    order: [0x00, 0x10, 0x20, 0x01, 0x11, 0x21, 0x02, 0x22, 0x03, 0x23],
  },
  { name: "ranks", policy: "priority", order: ITEMS.flat() },
  {
    name: "late",
    policy: "priority",
    delay: 1,
    order: [0x10, 0x00, 0x01, 0x02, 0x03, 0x11, 0x20, 0x21, 0x22, 0x23],
  },
  {
    name: "packets",
    policy: "roundRobin",
    options: { last: (item) => item.bit(0) },
    order: [0x00, 0x01, 0x10, 0x11, 0x20, 0x21, 0x02, 0x03, 0x22, 0x23],
  },
];

function exercise(t: Thread, { name, policy, options, delay = 0, order }: Case): void {
  const sources = ITEMS.map((_, i) => byteStream(`${name}${i}`));
  const merged = arbitrate(sources, policy, options);
  checkSteady(t, merged);
  const senders = sources.map((source, i) => (sender: Thread) => {
    if (i === 0) sender.tick(delay);
    sender.send(source, ITEMS[i]);
  });
  t.parallel(...senders, (receiver) => {
    receiver.tick(3);
    receiver.receive(merged, order, { rate: 0.6 });
  });
}

/** Each policy gives the order that it promises, however the receiver stalls. */
export const arbiterBench = bench("lib-arbiter", (t) => {
  t.parallel(...CASES.map((each) => (thread: Thread) => exercise(thread, each)));
});
