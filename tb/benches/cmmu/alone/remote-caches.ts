/** Plays the caches that share the lines whose home is the CMMU. */

import { Opcode } from "../../../../hdl/cmmu/protocol/packets.js";
import { HOME_SHIFT, SLICE_BYTES } from "../../../../hdl/defs/address-map.js";
import { NodeNumber } from "../../../../hdl/defs/host.js";
import {
  all,
  Bool,
  choose,
  fromBools,
  hex,
  memory,
  mux,
  text,
  typeOf,
  UInt,
  when,
} from "../../../../hdl/lang/index.js";
import { fromOneHot } from "../../../../hdl/lib/index.js";
import { Slot } from "../lines.js";
import { Flags } from "./flags.js";
import { contentsOf, type Packet } from "./packets.js";
import type { SlotLine, Surroundings } from "./remote-homes.js";

const FLAGS = [
  "pending",
  "holds",
  "writable",
  "dirty",
  "invalidated",
  "owesAck",
  "unsent",
] as const;

/**
 * They read, write and evict at random, and keep to the cache table. Whatever copy one holds must be
 * the reference's. The nodes that have no part just acknowledge.
 */
export class RemoteCaches {
  readonly idle: Bool;

  private readonly entries: readonly (SlotLine & { readonly node: number })[];
  private readonly flags: Flags<(typeof FLAGS)[number]>;

  /** With `oneLineEach`, no cache reads a line while it has or awaits another. */
  constructor(
    private readonly around: Surroundings,
    lines: readonly SlotLine[],
    nodes: readonly number[],
    private readonly oneLineEach: boolean,
  ) {
    const { t, node } = around;
    const entries = (this.entries = nodes.flatMap((each) =>
      lines.map((line) => ({ ...line, node: each })),
    ));
    const flags = (this.flags = new Flags("caches", FLAGS, entries.length));
    const { grant, invalidation } = node.fromCmmu;
    const arriving = mux(grant.valid, grant.payload, invalidation.payload).named("atCache");
    const matches = fromBools(
      entries.map((entry) =>
        arriving.node.eq(entry.node).and(arriving.offset.eq(entry.address % SLICE_BYTES)),
      ),
    );
    const arrives = grant.valid.or(invalidation.valid);
    const stranger = all(arrives, matches.eq(0)).named("stranger");
    const { pending, holds, writable, invalidated, owesAck, unsent } = flags.all;
    const working = owesAck.or(unsent).or(invalidated.and(holds));
    this.idle = working.or(pending).or(holds.and(writable)).eq(0);
    flags.index.set(
      mux(arrives, fromOneHot(matches).extend(flags.index.width), flags.pick(working, t.noise(9))),
    );
    grant.ready.set(1);
    invalidation.ready.set(grant.valid.not().and(stranger.implies(node.toCmmu.return.ready)));
    t.check(
      stranger.implies(arriving.opcode.eq("invalidateRead")),
      text`node ${arriving.node} gets a stray ${arriving.opcode}`,
    );
    this.act(arriving, arrives.and(stranger.not()), arrives.not());
    when(stranger, () => {
      node.toCmmu.return.valid.set(1);
      node.toCmmu.return.payload.set(arriving.with({ opcode: "ack", detail: 0 }));
    });
  }

  private act(arriving: Packet, arrives: Bool, free: Bool): void {
    const { flags, entries } = this;
    const { t, node, reference, running, fresh } = this.around;
    const { request, return: returns } = node.toCmmu;
    const depth = 2 ** flags.index.width;
    const ages = memory(typeOf(arriving.detail), depth, { latency: 0, contents: [] }).named(
      "cacheAges",
    );
    const copies = memory(node.shape.Shared, depth, { latency: 0, contents: [] }).named("copies");
    const column = (
      type: typeof Slot,
      value: (entry: (typeof entries)[number]) => number | bigint,
    ): UInt =>
      choose(
        flags.index,
        entries.map((entry) => type.of(value(entry))),
      );
    const slot = column(Slot, (entry) => entry.slot);
    const from = {
      node: column(NodeNumber, (entry) => entry.node),
      offset: column(UInt(HOME_SHIFT), ({ address }) => address % SLICE_BYTES),
    };
    const copy = copies.read(flags.index);
    const noise = t.noise(12);
    const [pending, holds, writable, dirty, invalidated, owesAck, unsent] = FLAGS.map((name) =>
      flags.has(name),
    );
    const where = text` at node ${from.node}, for ${hex(from.offset)}`;
    t.check(holds.implies(copy.eq(reference.line(slot))), "a stale copy", where);

    const sameCache = column(UInt(entries.length), (own) =>
      entries.reduce(
        (mask, { node: other }, i) => mask | (BigInt(other === own.node) << BigInt(i)),
        0n,
      ),
    );
    const alone = this.oneLineEach
      ? flags.all.holds.or(flags.all.pending).and(sameCache).eq(0)
      : Bool.of(1);
    // Spells of reading let the sharers pile up.
    const writes = mux(
      unsent,
      writable,
      mux(t.cycle.bit(9), noise.bit(0), noise.slice(3, 0).eq(0)),
    );
    const starts = all(
      running,
      pending.or(holds).or(owesAck).not(),
      noise.slice(6, 4).eq(0),
      writes.or(alone),
    );
    const leaves = holds.and(invalidated.or(noise.slice(10, 7).eq(0)).or(running.not()));
    const updates = dirty.and(owesAck.not());
    request.valid.set(free.and(unsent.or(starts)));
    request.payload.set({
      ...from,
      opcode: mux(writes, Opcode.of("write"), "read"),
      detail: mux(unsent, ages.read(flags.index), 0),
      data: 0,
    });
    returns.valid.set(free.and(owesAck.or(leaves.and(writable.or(invalidated)))));
    returns.payload.set({
      ...from,
      opcode: mux(updates, Opcode.of("update"), "ack"),
      detail: mux(updates, copy.empty.extend(arriving.detail.width), 0),
      data: copy.data,
    });

    when(request.fire, () => {
      flags.set({ pending: 1, writable: writes, unsent: 0 });
      ages.write(flags.index, request.payload.detail);
    });
    when(free.and(owesAck), () => when(returns.ready, () => flags.set({ owesAck: 0 }))).elseWhen(
      free.and(leaves),
      () =>
        when(returns.valid.implies(returns.ready), () =>
          flags.set({ holds: 0, writable: 0, dirty: 0, invalidated: 0 }),
        ),
    );
    // Most writers write at once.
    const mayWrite = all(free, holds, writable, leaves.not());
    const gets = arrives.and(arriving.opcode.is("readData", "writeData"));
    when(mayWrite.or(all(gets, writable, noise.slice(1, 0).ne(0))), () => {
      const line = node.shape.Shared.fromBits(fresh);
      copies.write(flags.index, line);
      reference.overwrite(slot, line);
      flags.set({ dirty: 1 });
    }).elseWhen(gets, () => copies.write(flags.index, contentsOf(arriving, node.shape)));

    when(arrives, () => {
      const { opcode, detail } = arriving;
      const expected = (holdsNow: Bool): void =>
        t.check(holdsNow, text`an unexpected ${opcode}`, where);
      when(gets, () => {
        expected(all(pending, unsent.not(), writable.eq(opcode.eq("writeData"))));
        t.check(contentsOf(arriving, node.shape).eq(reference.line(slot)), "stale data", where);
        flags.set({ pending: 0, holds: 1 });
      })
        .elseWhen(opcode.eq("busy"), () => {
          expected(pending.and(unsent.not()));
          ages.write(flags.index, detail);
          flags.set({
            unsent: 1,
            invalidated: 0,
            owesAck: owesAck.or(invalidated.and(writable.not())),
          });
        })
        .elseWhen(opcode.eq("invalidateWrite"), () =>
          flags.set({ invalidated: invalidated.or(writable) }),
        )
        .otherwise(() => {
          const reads = pending.or(holds).and(writable.not());
          expected(
            all(
              opcode.eq("invalidateRead"),
              holds.and(writable).not(),
              reads.and(invalidated).or(owesAck).not(),
            ),
          );
          flags.set({ invalidated: invalidated.or(reads), owesAck: reads.not() });
        });
    });
  }
}
