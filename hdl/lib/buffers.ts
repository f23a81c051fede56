/** Stream operators that hold items. Each takes a stream, drives its `ready`, and gives another. */

import { Bool, connect, instance, Module, mux, Stream, typeOf, when } from "../lang/index.js";
import type { Type, Value } from "../lang/index.js";
import { outOfReset } from "./out-of-reset.js";
import { Queue } from "./queue.js";
import { take } from "./take.js";

/** Registers `valid` and the payload. An item takes one cycle; `ready` passes straight through. */
export class PipeStage<V extends Value> extends Module<{ type: Type<V> }> {
  readonly enqueue = this.input(Stream(this.params.type));
  readonly dequeue = this.output(Stream(this.params.type));
  private readonly full = this.reg(Bool, 0);
  private readonly item = this.reg(this.params.type);

  protected build(): void {
    const { enqueue, dequeue, full, item } = this;
    enqueue.ready.set(full.implies(dequeue.ready).and(outOfReset()));
    dequeue.valid.set(full);
    dequeue.payload.set(item);
    when(enqueue.ready, () => {
      full.set(enqueue.valid);
      item.set(enqueue.payload);
    });
  }
}

/** Registers `ready`. An item passes straight through unless it has to wait. */
export class SkidBuffer<V extends Value> extends Module<{ type: Type<V> }> {
  readonly enqueue = this.input(Stream(this.params.type));
  readonly dequeue = this.output(Stream(this.params.type));
  private readonly full = this.reg(Bool, 0);
  private readonly item = this.reg(this.params.type);

  protected build(): void {
    const { enqueue, dequeue, full, item } = this;
    const running = outOfReset();
    enqueue.ready.set(full.not().and(running));
    dequeue.valid.set(full.or(enqueue.valid.and(running)));
    dequeue.payload.set(mux<V>(full, item, enqueue.payload));
    full.set(dequeue.valid.and(dequeue.ready.not()));
    when(full.not(), () => item.set(enqueue.payload));
  }
}

function through<V extends Value>(
  source: Stream<V>,
  buffer: { readonly enqueue: Stream<V>; readonly dequeue: Stream<V> },
): Stream<V> {
  take(source);
  connect(buffer.enqueue, source);
  return buffer.dequeue;
}

/** `source` after a {@link Queue}. */
export function queue<V extends Value>(source: Stream<V>, depth: number): Stream<V> {
  return through(source, instance(Queue<V>, { type: typeOf(source.payload), depth }));
}

/** `source` one cycle later, at full rate, with `valid` and the payload from registers. */
export function pipeStage<V extends Value>(source: Stream<V>): Stream<V> {
  return through(source, instance(PipeStage<V>, { type: typeOf(source.payload) }));
}

/** `source` with no delay, at full rate, with its `ready` from a register. */
export function skidBuffer<V extends Value>(source: Stream<V>): Stream<V> {
  return through(source, instance(SkidBuffer<V>, { type: typeOf(source.payload) }));
}
