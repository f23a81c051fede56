/** A first-in, first-out queue. */

import { countWidth, indexWidth, Module, mux, Stream, UInt, when } from "../lang/index.js";
import type { Type, Value } from "../lang/index.js";
import { outOfReset } from "./out-of-reset.js";

/** The index after `index` in a ring of `size` places. */
export function nextIndex(index: UInt, size: number): UInt {
  if (size === 1) return index;
  return size === 2 ** index.width ? index.add(1) : mux(index.eq(size - 1), 0, index.add(1));
}

/**
 * An item can leave in the cycle after it enters. No signal passes straight through, so a queue of
 * depth 1 moves an item every other cycle, and a deeper one every cycle.
 */
export class Queue<V extends Value> extends Module<{ type: Type<V>; depth: number }> {
  readonly enqueue = this.input(Stream(this.params.type));
  readonly dequeue = this.output(Stream(this.params.type));
  readonly count = this.output(UInt(countWidth(this.params.depth)));

  private readonly items = this.memory(this.params.type, this.params.depth, {
    latency: 0,
    contents: [],
  });
  private readonly head = this.reg(UInt(indexWidth(this.params.depth)), 0);
  private readonly tail = this.reg(UInt(indexWidth(this.params.depth)), 0);
  private readonly used = this.reg(UInt(countWidth(this.params.depth)), 0);

  protected build(): void {
    const { enqueue, dequeue, head, tail, used } = this;
    const { depth } = this.params;
    enqueue.ready.set(used.ne(depth).and(outOfReset()));
    dequeue.valid.set(used.ne(0));
    dequeue.payload.set(this.items.read(head));
    this.count.set(used);

    when(enqueue.fire, () => {
      this.items.write(tail, enqueue.payload);
      tail.set(nextIndex(tail, depth));
    });
    when(dequeue.fire, () => head.set(nextIndex(head, depth)));
    when(enqueue.fire.ne(dequeue.fire), () =>
      used.set(mux(enqueue.fire, used.add(1), used.sub(1))),
    );
  }
}
