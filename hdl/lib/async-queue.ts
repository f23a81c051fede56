/** A queue between two clock domains. */

import { fail } from "../lang/builder.js";
import {
  Bool,
  clockDomain,
  indexWidth,
  instance,
  Module,
  mux,
  Stream,
  typeOf,
  UInt,
  when,
  connect,
} from "../lang/index.js";
import type { ClockDomain, ResetStyle, Type, Value } from "../lang/index.js";
import { outOfReset } from "./out-of-reset.js";
import { synchronise } from "./synchronisers.js";
import { take } from "./take.js";

function gray(count: UInt): UInt {
  return count.xor(count.shr(1));
}

function pointerType(depth: number): Type<UInt> {
  if (depth >= 2 && depth === 2 ** indexWidth(depth)) return UInt(indexWidth(depth) + 1);
  return fail({
    code: "out-of-range",
    message: `the depth of an asynchronous queue is ${depth}`,
    fix: "use a power of two, from 2 up",
  });
}

/**
 * `dequeue` is in the instance's own domain, and `enqueue` in that of `enqueueClock`. The two
 * resets must overlap. Only Gray-coded counts cross, and the items fit in a block RAM.
 */
export class AsyncQueue<V extends Value> extends Module<{
  type: Type<V>;
  depth: number;
  enqueueResetStyle?: ResetStyle;
}> {
  readonly enqueueClock = this.input(Bool);
  readonly enqueueReset = this.input(Bool);
  readonly enqueue = this.input(Stream(this.params.type));
  readonly dequeue = this.output(Stream(this.params.type));

  private readonly writer = clockDomain({
    clock: this.enqueueClock,
    reset: this.enqueueReset,
    resetStyle: this.params.enqueueResetStyle,
  });
  private readonly pointer = pointerType(this.params.depth);
  private readonly items = this.memory(this.params.type, this.params.depth, {
    latency: 1,
    readDuringWrite: "dontCare",
    contents: [],
  });
  /** The counts of items written and read, modulo twice the depth. */
  private readonly written = this.writer.run(() => this.reg(this.pointer, 0));
  private readonly writtenGray = this.writer.run(() => this.reg(this.pointer, 0));
  private readonly read = this.reg(this.pointer, 0);
  private readonly readGray = this.reg(this.pointer, 0);
  /** Each side's late view of the other's count. */
  private readonly writtenSeen = synchronise(this.writtenGray);
  private readonly readSeen = this.writer.run(() => synchronise(this.readGray));

  protected build(): void {
    this.writer.run(() => this.writeSide());
    this.readSide();
  }

  private writeSide(): void {
    const { enqueue, written, writtenGray } = this;
    // Counts that are a whole depth apart differ in the top two bits of their Gray codes.
    const fullDistance = gray(this.pointer.of(this.params.depth));
    enqueue.ready.set(writtenGray.xor(this.readSeen).ne(fullDistance).and(outOfReset()));
    when(enqueue.fire, () => {
      this.items.write(written.truncate(written.width - 1), enqueue.payload);
      written.set(written.add(1));
      writtenGray.set(gray(written.add(1)));
    });
  }

  private readSide(): void {
    const { dequeue, read, readGray } = this;
    const next = mux(dequeue.fire, read.add(1), read).named("nextRead");
    dequeue.valid.set(readGray.ne(this.writtenSeen));
    dequeue.payload.set(this.items.read(next.truncate(next.width - 1)));
    read.set(next);
    readGray.set(gray(next));
  }
}

/** Brings a stream from the domain `from` into the current one. `depth` is a power of two. */
export function asyncQueue<V extends Value>(
  source: Stream<V>,
  from: ClockDomain,
  depth = 8,
): Stream<V> {
  const type = typeOf(source.payload);
  const queue = instance(AsyncQueue<V>, { type, depth, enqueueResetStyle: from.resetStyle });
  queue.enqueueClock.set(from.clock);
  queue.enqueueReset.set(from.reset);
  take(source);
  connect(queue.enqueue, source);
  return queue.dequeue;
}
