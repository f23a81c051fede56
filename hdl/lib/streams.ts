/** Stream operators that steer and reshape items. Each drives the `ready` of the streams given. */

import { fail } from "../lang/builder.js";
import {
  all,
  any,
  Bool,
  cat,
  choose,
  indexWidth,
  reg,
  Stream,
  typeOf,
  UInt,
  when,
  wire,
} from "../lang/index.js";
import type { Value } from "../lang/index.js";
import { expectInteger } from "../lang/value.js";
import { outOfReset } from "./out-of-reset.js";
import { nextIndex } from "./queue.js";
import { take } from "./take.js";

const MOST_BRANCHES = 65_536;

/** A new stream. Whoever takes it drives its `ready`. */
export function streamOf<V extends Value>(valid: Bool, payload: V): Stream<V> {
  const stream = wire(Stream(typeOf(payload)));
  stream.valid.set(valid);
  stream.payload.set(payload);
  return stream;
}

/** The same handshake with another payload. */
export function mapStream<V extends Value, W extends Value>(
  source: Stream<V>,
  transform: (payload: V) => W,
): Stream<W> {
  const result = streamOf(source.valid, transform(source.payload));
  take(source).set(result.ready);
  return result;
}

/** Only the items that `keep` is true of. The others are taken and dropped. */
export function filterStream<V extends Value>(
  source: Stream<V>,
  keep: (payload: V) => Bool,
): Stream<V> {
  const kept = keep(source.payload);
  const result = streamOf(source.valid.and(kept), source.payload);
  take(source).set(result.valid.implies(result.ready));
  return result;
}

/** `count` streams that each get every item, in their own time. No `valid` waits for a `ready`. */
export function fork<V extends Value>(source: Stream<V>, count: number): Stream<V>[] {
  const length = expectInteger(count, "the number of streams", 1, MOST_BRANCHES);
  const running = outOfReset();
  const branches = Array.from({ length }, () => {
    const served = reg(Bool, 0);
    const stream = streamOf(all(source.valid, served.not(), running), source.payload);
    served.set(served.or(stream.fire).and(source.fire.not()));
    return { stream, done: served.or(stream.ready) };
  });
  take(source).set(all(...branches.map(({ done }) => done), running));
  return branches.map(({ stream }) => stream);
}

/** Takes one item from every source at once. `payload` is made from their payloads. */
export function join<V extends Value>(sources: readonly Stream<Value>[], payload: V): Stream<V> {
  const result = streamOf(all(...sources.map(({ valid }) => valid)), payload);
  for (const source of sources) take(source).set(result.fire);
  return result;
}

/** `count` streams. Each item goes to the one that `index` gives, and waits if there is none. */
export function route<V extends Value>(source: Stream<V>, index: UInt, count: number): Stream<V>[] {
  const length = expectInteger(count, "the number of streams", 1, MOST_BRANCHES);
  const chosen = UInt(indexWidth(count)).of(index);
  const branches = Array.from({ length }, (_, i) =>
    streamOf(source.valid.and(chosen.eq(i)), source.payload),
  );
  take(source).set(any(...branches.map(({ fire }) => fire)));
  return branches;
}

/** Which of `parts` parts is passing, and whether it is the last. */
function countParts(parts: number, passes: Bool): { part: UInt; last: Bool } {
  const part = reg(UInt(indexWidth(parts)), 0);
  when(passes, () => part.set(nextIndex(part, parts)));
  return { part, last: part.eq(parts - 1) };
}

function narrow(source: Stream<UInt>, width: number): Stream<UInt> {
  const pieces = Array.from({ length: source.payload.width / width }, (_, i) =>
    source.payload.slice((i + 1) * width - 1, i * width),
  );
  const result = wire(Stream(UInt(width)));
  const { part, last } = countParts(pieces.length, result.fire);
  const running = outOfReset();
  result.valid.set(source.valid.and(running));
  result.payload.set(choose(part, pieces));
  take(source).set(all(result.ready, last, running));
  return result;
}

function widen(source: Stream<UInt>, width: number): Stream<UInt> {
  const { payload } = source;
  const { last } = countParts(width / payload.width, source.fire);
  const earlier = reg(UInt(width - payload.width));
  const running = outOfReset();
  const result = streamOf(all(source.valid, last, running), cat(payload, earlier));
  when(source.fire, () => earlier.set(result.payload.slice(width - 1, payload.width)));
  take(source).set(last.implies(result.ready).and(running));
  return result;
}

/** The same bits in wider or narrower items, low bits first. One width must divide the other. */
export function changeWidth(source: Stream<UInt>, width: number): Stream<UInt> {
  const from = source.payload.width;
  if (from > 0 && from % UInt(width).width === 0) return narrow(source, width);
  if (width > 0 && width % from === 0) return widen(source, width);
  return fail({
    code: "width-mismatch",
    message: `changeWidth cannot turn items of ${from} bits into items of ${width}`,
    fix: "go through a width that divides both, or that both divide",
  });
}
