/** Proofs of the library's blocks. A subclass sees the state that an invariant has to name. */

import { expect, test } from "vitest";
import {
  all,
  assert,
  assume,
  Bool,
  connect,
  countWidth,
  indexWidth,
  mux,
  reg,
  Stream,
  Struct,
  typeOf,
  UInt,
  type Value,
  when,
} from "../../../hdl/lang/index.js";
import { unsigned } from "../../../hdl/lang/bits.js";
import { PipeStage, SkidBuffer } from "../../../hdl/lib/buffers.js";
import { arbitrate, AsyncQueue, Queue, roundRobin } from "../../../hdl/lib/index.js";
import { prove } from "../../../tb/proof/prove.js";
import { moduleOf } from "../../gen/verilog/tools.js";

const Item = UInt(4);

function extended(Class: any, properties: (m: any) => void): any {
  return class Proved extends Class {
    build() {
      super.build();
      properties(this);
    }
  };
}

function previous<V extends Value>(value: V): V {
  const held = reg(typeOf(value), typeOf(value).zero);
  held.set(value);
  return held;
}

/** An item on offer stays until it is taken. */
function steady({ valid, ready, payload }: Stream<any>): Bool {
  return previous(valid.and(ready.not())).implies(valid.and(payload.eq(previous(payload))));
}

/** A shift register that holds what a buffer should. Its ports must agree with it. */
function follow({ enqueue, dequeue }: any, capacity: number) {
  const count = reg(UInt(countWidth(capacity + 1)), 0);
  const items = Array.from({ length: capacity + 1 }, () => reg(Item, 0));
  const now = items.map((item, i) => mux(count.eq(i), enqueue.payload, item));
  items.forEach((item, i) => item.set(mux(dequeue.fire, now[i + 1] ?? item, now[i])));
  const [added, taken] = [enqueue, dequeue].map(({ fire }) => fire.asUInt().extend(count.width));
  count.set(count.add(added).sub(taken));

  assert(count.le(capacity), "it never overflows");
  assert(count.ne(0).implies(dequeue.valid), "it offers what it holds");
  assert(count.lt(capacity).implies(enqueue.ready), "it takes what it has room for");
  when(dequeue.valid, () => {
    assert(count.ne(0).or(enqueue.fire), "it invents nothing");
    assert(dequeue.payload.eq(now[0]), "the oldest item leaves first");
  });
  return { count, items };
}

test.each([1, 3, 4])("a queue of %i keeps every item, in order", (depth) => {
  const Proved = extended(Queue, (m) => {
    const { count, items } = follow(m, depth);
    const place = (offset: UInt | number) =>
      m.head.extend(4).add(offset).rem(depth).truncate(m.head.width);
    assert(
      all(
        m.used.extend(4).eq(count.extend(4)),
        m.head.extend(4).lt(depth),
        m.tail.eq(place(count.extend(4))),
      ),
    );
    for (let i = 0; i < depth; i++)
      assert(count.gt(i).implies(m.items.read(place(i)).eq(items[i])));
  });
  return prove(Proved, { type: Item, depth }, { depth: 2 });
});

test.each(Object.entries({ PipeStage, SkidBuffer }))(
  "%s keeps every item, in order",
  (_, Class) => {
    const Proved = extended(Class, (m) => {
      const { count, items } = follow(m, 1);
      assert(m.full.eq(count.eq(1)).and(m.full.implies(m.item.eq(items[0]))));
    });
    return prove(Proved, { type: Item }, { depth: 2 });
  },
);

test("the proof of a buffer finds one that loses an item", async () => {
  const Broken = extended(SkidBuffer, (m) => {
    m.item.set(m.enqueue.payload);
    follow(m, 1);
  });
  await expect(prove(Broken, { type: Item })).rejects.toThrow("the oldest item leaves first");
});

test.each([3, 5])("round robin among %i grants one requester, and starves none", (width) => {
  const Proved = moduleOf((m) => {
    const requests = (m.requests = m.input(UInt(width)));
    const grant = roundRobin(requests, requests.orReduce());
    assert(grant.and(requests.not()).eq(0), "only a requester is granted");
    assert(grant.and(grant.sub(1)).eq(0), "at most one is granted");
    assert(grant.orReduce().eq(requests.orReduce()), "some requester is granted");
    grant.toBools().forEach((granted, i) => {
      const waited = reg(UInt(countWidth(width)), 0);
      waited.set(mux(requests.bit(i).and(granted.not()), waited.add(1), 0));
      assert(waited.lt(width), "each other requester gets at most one turn first");
    });
  });
  return prove(Proved, {}, { depth: width + 3 });
});

test.each(["roundRobin", "priority"] as const)("a %s arbiter passes items on whole", (policy) => {
  const Tagged = Struct({ source: UInt(indexWidth(3)), item: Item });
  const Proved = moduleOf((m) => {
    const sources: any[] = (m.sources = [0, 1, 2].map(() => m.input(Stream(Tagged))));
    const merged = arbitrate<any>(sources, policy);
    connect((m.merged = m.output(Stream(Tagged))), merged);
    sources.forEach((source, i) => {
      assume(steady(source).and(source.payload.source.eq(i)));
      const chosen = merged.valid.and(merged.payload.source.eq(i));
      assert(
        chosen.implies(source.valid.and(merged.payload.eq(source.payload))),
        "it invents nothing",
      );
      assert(source.fire.eq(chosen.and(merged.ready)), "an item is taken just as it leaves");
      assert(source.valid.implies(merged.valid), "it never idles");
    });
    assert(steady(merged), "an offer stands");
  });
  return prove(Proved, {}, { depth: 3 });
});

/** Two clocks that may do anything, and no reset after power-up. */
const FREE_CLOCKS = [
  { type: UInt(2), depth: 2, enqueueResetStyle: "none" },
  { resetStyle: "none" },
] as const;

test("an asynchronous queue never overflows or underflows", () => {
  const [params, options] = FREE_CLOCKS;
  const Proved = extended(AsyncQueue, (m) => {
    const fromGray = (code: UInt) => code.xor(code.shr(1)).xor(code.shr(2));
    const halfway = (seen: any) => unsigned(seen.bits.assignments[0].value);
    assert(fromGray(m.readGray).eq(m.read).and(fromGray(m.writtenGray).eq(m.written)));
    // Each count that is on its way across lags the one that it copies.
    const inOrder = [
      m.readSeen,
      halfway(m.readSeen),
      m.readGray,
      m.writtenSeen,
      halfway(m.writtenSeen),
      m.writtenGray,
    ];
    const ahead = inOrder.map((code) => fromGray(code).sub(fromGray(m.readSeen)));
    ahead.forEach((count, i) => assert(count.le(ahead[i + 1] ?? 4), "the counts keep their order"));
    const held = m.written.sub(m.read);
    assert(m.dequeue.valid.implies(held.ne(0)).and(m.enqueue.ready.implies(held.lt(4))));
  });
  return prove(Proved, { ...params, depth: 4 }, { ...options, depth: 3 });
});

test("an asynchronous queue keeps its first items in order", () => {
  const [params, options] = FREE_CLOCKS;
  const Proved = extended(AsyncQueue, (m) => {
    assume(m.enqueue.payload.eq(m.written.not()));
    assert(m.dequeue.valid.implies(m.dequeue.payload.eq(m.read.not())), "the oldest leaves first");
  });
  return prove(Proved, params, { ...options, mode: "bounded", depth: 14 });
});
