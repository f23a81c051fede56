/** Plays the homes of the lines that the CMMU's cache gets from other nodes. */

import { HOME_SHIFT, SLICE_BYTES } from "../../../../hdl/defs/address-map.js";
import { NodeNumber } from "../../../../hdl/defs/host.js";
import { Word } from "../../../../hdl/defs/processor-ports.js";
import {
  all,
  type Bool,
  choose,
  fromBools,
  hex,
  memory,
  mux,
  reg,
  select,
  text,
  typeOf,
  type UInt,
  when,
} from "../../../../hdl/lang/index.js";
import { fromOneHot } from "../../../../hdl/lib/index.js";
import type { Thread } from "../../../lang/index.js";
import { Slot } from "../lines.js";
import type { Reference } from "../reference.js";
import { Flags } from "./flags.js";
import { addressOf, contentsOf, type Packet } from "./packets.js";
import type { LoneCmmu } from "./place.js";

export interface Surroundings {
  readonly t: Thread;
  readonly node: LoneCmmu;
  readonly reference: Reference;
  /** Nothing new begins once this is low. */
  readonly running: Bool;
  /** Random contents, new in each cycle. */
  readonly fresh: UInt;
}

export interface SlotLine {
  readonly slot: number;
  readonly address: number;
}

/**
 * They refuse and invalidate at random, and change a line whenever the cache can have no copy. Each
 * request and return is checked against what the protocol allows, and its data against the reference.
 */
export class RemoteHomes {
  readonly idle: Bool;
  /** The cache may have changed a line. */
  readonly lent: Bool;
  readonly firstRequests = reg(Word, 0).named("firstRequests");

  private readonly flags: Flags<"shared" | "owned" | "recalling" | "asked" | "writes" | "refused">;

  constructor(
    private readonly around: Surroundings,
    private readonly lines: readonly SlotLine[],
  ) {
    const { t, node } = around;
    const names = ["shared", "owned", "recalling", "asked", "writes", "refused"] as const;
    const flags = (this.flags = new Flags("homes", names, lines.length));
    const { request, return: returns } = node.fromCmmu;
    const arriving = mux(returns.valid, returns.payload, request.payload).named("atHome");
    const address = addressOf(arriving.node, arriving.offset);
    const matches = fromBools(lines.map((line) => address.eq(line.address)));
    const arrives = returns.valid.or(request.valid);
    const { asked, recalling, refused, owned } = flags.all;
    this.idle = asked.or(recalling).or(refused).eq(0);
    this.lent = owned.ne(0);
    flags.index.set(
      mux(arrives, fromOneHot(matches).extend(flags.index.width), flags.pick(asked, t.noise(9))),
    );
    returns.ready.set(1);
    request.ready.set(returns.valid.not());
    t.check(
      arrives.implies(matches.orReduce()),
      text`a packet for ${hex(address)}, which nobody uses`,
    );
    this.act(arriving, arrives);
  }

  private act(arriving: Packet, arrives: Bool): void {
    const { flags, lines } = this;
    const { t, node, reference, running, fresh } = this.around;
    const { grant, invalidation } = node.toCmmu;
    const depth = 2 ** flags.index.width;
    const ages = memory(typeOf(arriving.detail), depth, { latency: 0, contents: [] }).named(
      "homeAges",
    );
    const stored = memory(node.shape.Shared, depth, { latency: 0, contents: [] }).named(
      "homeLines",
    );
    const slot = choose(
      flags.index,
      lines.map((line) => Slot.of(line.slot)),
    );
    const address = choose(
      flags.index,
      lines.map((line) => Word.of(line.address)),
    );
    const latest = reference.line(slot);
    const noise = t.noise(16);
    const [owned, recalling] = [flags.has("owned"), flags.has("recalling")];
    const refuses = owned.or(recalling).or(noise.slice(1, 0).eq(0).and(noise.bit(15)));
    const age = mux(
      noise.slice(4, 2).eq(0),
      noise.slice(14, 5),
      noise.slice(7, 5).extend(10),
    ).extend(arriving.detail.width);
    const to = {
      node: address.shr(HOME_SHIFT).truncate(NodeNumber.width),
      offset: address.and(SLICE_BYTES - 1).truncate(HOME_SHIFT),
      data: latest.data,
    };
    const where = text` for ${hex(address)}`;
    grant.payload.set({
      ...to,
      opcode: select(
        [
          [refuses, "busy"],
          [flags.has("writes"), "writeData"],
        ],
        typeOf(arriving.opcode).of("readData"),
      ),
      detail: mux(refuses, age, latest.empty.extend(age.width)),
    });
    invalidation.payload.set({
      ...to,
      detail: 0,
      opcode: mux(owned, typeOf(arriving.opcode).of("invalidateWrite"), "invalidateRead"),
    });
    const spontaneous = all(arrives.not(), flags.has("asked").not(), recalling.not(), running);
    grant.valid.set(arrives.not().and(flags.has("asked")));
    // Spells without invalidations let the cache and its buffers fill.
    invalidation.valid.set(
      all(spontaneous, noise.slice(12, 10).eq(0), t.cycle.bit(10).or(noise.slice(9, 6).eq(0))),
    );

    when(arrives.and(arriving.opcode.is("read", "write")), () => {
      const [writes, again] = [arriving.opcode.eq("write"), flags.has("refused")];
      t.check(flags.has("asked").not(), "a second request", where);
      t.check(
        arriving.detail.eq(mux(again, ages.read(flags.index), 0)),
        "a request of the wrong age",
        where,
      );
      t.check(again.implies(writes.eq(flags.has("writes"))), "a retry of another kind", where);
      flags.set({ asked: 1, writes, refused: 0 });
      when(again.not(), () => this.firstRequests.set(this.firstRequests.add(1)));
    }).elseWhen(arrives, () => {
      const updates = arriving.opcode.eq("update");
      const contents = mux(updates, contentsOf(arriving, node.shape), stored.read(flags.index));
      t.check(
        owned.or(recalling.and(arriving.opcode.eq("ack"))),
        text`an unexpected ${arriving.opcode}`,
        where,
      );
      t.check(contents.eq(latest), text`an ${arriving.opcode} leaves stale data`, where);
      stored.write(flags.index, contents);
      flags.set({ shared: 0, owned: 0, recalling: 0 });
    });
    when(grant.fire.and(refuses), () => {
      ages.write(flags.index, age);
      flags.set({ asked: 0, refused: 1 });
    }).elseWhen(grant.fire, () => flags.set({ asked: 0, shared: 1, owned: flags.has("writes") }));
    when(invalidation.fire, () => flags.set({ recalling: 1 }));
    when(spontaneous.and(flags.has("shared").not()), () => {
      const line = node.shape.Shared.fromBits(fresh);
      stored.write(flags.index, line);
      reference.overwrite(slot, line);
    });
  }
}
