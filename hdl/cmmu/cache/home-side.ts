/** The data cache's answers to homes: invalidations and grants, handled by the cache table. */

import { Word } from "../../defs/processor-ports.js";
import { Bool, Enum, lookup, mux, reg, select, Valid, when, wire } from "../../lang/index.js";
import type { Stream, UInt } from "../../lang/index.js";
import type { Message, Packet } from "../geometry.js";
import { CACHE_TABLE } from "../protocol/cache-table.js";
import { Opcode } from "../protocol/messages.js";
import { decide } from "../protocol/table.js";
import type { Datapath } from "./datapath.js";
import { BufferState, Holding, holdingOf } from "./transaction-buffers.js";

const Input = Enum("CacheInput", CACHE_TABLE.inputs);

/** An invalidation takes two cycles: one to read its index, and one, the probe, to act. */
export class HomeSide {
  /** In this cycle the array shows the entry of an invalidation, not of the processor's access. */
  readonly probing = reg(Bool, 0).named("probing");
  /** The address to read for a probe in the next cycle. */
  readonly nextProbe = wire(Valid(Word)).named("nextProbe");
  /** An invalidation that waited for a locked line to be used, and now applies to the cache. */
  readonly replaying = reg(Bool, 0).named("replaying");

  private readonly probe: Message;
  private readonly replayed: Message;

  constructor(
    private readonly datapath: Datapath,
    private readonly invalidations: Stream<Message>,
    private readonly grants: Stream<Packet>,
  ) {
    const { Message } = datapath.geometry;
    this.probe = reg(Message, Message.zero).named("probe");
    this.replayed = reg(Message, Message.zero).named("replayed");
  }

  /** Hands the deferred invalidation of the buffer that is being emptied to the next probe. */
  replay(): void {
    const { found, lookup: line } = this.datapath.buffers;
    const opcode = mux(found.writable, Opcode.of("invalidateWrite"), "invalidateRead");
    this.replaying.set(1);
    this.replayed.set({ opcode, node: line.payload.home, block: line.payload.block, age: 0 });
  }

  serve(grantTurn: Bool, arrayFree: Bool): void {
    const { invalidations, nextProbe, probing, replaying } = this;
    const { buffers, geometry } = this.datapath;
    const next = mux(replaying, this.replayed, invalidations.payload);
    const mayStart = buffers.hasFree.and(arrayFree).named("mayProbe");
    nextProbe.valid.set(mayStart.and(replaying.or(invalidations.valid)));
    nextProbe.payload.set(geometry.byteAddress(next.node, next.block));
    invalidations.ready.set(mayStart.and(replaying.not()));
    probing.set(nextProbe.valid);
    when(nextProbe.valid, () => {
      this.probe.set(next);
      replaying.set(0);
    });

    this.grants.ready.set(grantTurn);
    const message = mux(probing, this.probe, this.grants.payload.message).named("homeMessage");
    this.act(
      probing.or(grantTurn).named("homeTurn"),
      message,
      geometry.byteAddress(message.node, message.block),
    );
  }

  private act(happens: Bool, message: Message, address: UInt): void {
    const { datapath } = this;
    const { buffers, tracking } = datapath;
    const { found } = buffers;
    const resident = this.probing.and(datapath.isResident(address)).named("probeHits");
    const { does } = decide(CACHE_TABLE, {
      state: select(
        [[resident, mux(datapath.residentWritable, Holding.of("readWrite"), "readOnly")]],
        holdingOf(found),
      ),
      input: lookup(
        message.opcode,
        Input,
        CACHE_TABLE.inputs.map((name) => [name, name]),
        "busy",
      ),
      conditions: { deferred: found.invalidated },
      happens,
    });

    tracking.arrives.set(happens.and(does.accept));
    when(happens, () => {
      buffers.lookup.set({ valid: 1, payload: { home: message.node, block: message.block } });
      when(resident.and(does.surrender), () => datapath.stashResident(1))
        .elseWhen(found.pending.or(found.holds), () => {
          datapath.updateBuffer({
            pending: found.pending.and(does.accept.not()),
            unsent: found.unsent.or(does.retry),
            owesAck: found.owesAck.or(does.acknowledge),
            holds: found.holds.or(does.accept),
            writable: found.writable,
            dirty: found.dirty,
            invalidated: found.invalidated.and(does.retry.not()).or(does.surrender),
          });
        })
        .elseWhen(does.acknowledge, () =>
          datapath.claimBuffer(BufferState.zero.with({ holds: 1, invalidated: 1 })),
        );
    });
    when(this.grants.ready, () => {
      buffers.newAge.set(message.age);
      buffers.newLine.set({ valid: does.accept, payload: this.grants.payload.line });
    });
  }
}
