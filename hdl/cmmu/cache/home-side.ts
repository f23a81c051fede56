/** The data cache's answers to homes: invalidations and grants, handled by the cache table. */

import { Word } from "../../defs/processor-ports.js";
import { Bool, Enum, lookup, mux, reg, Valid, when, wire } from "../../lang/index.js";
import type { Stream, ValueOf } from "../../lang/index.js";
import { gate } from "../../lib/index.js";
import { decide } from "../../lib/table.js";
import type { Packet, PacketHead } from "../geometry.js";
import { CACHE_TABLE } from "../protocol/cache-table.js";
import { Opcode } from "../protocol/packets.js";
import { BufferState, Holding, holdingOf } from "./buffer-state.js";
import type { Datapath } from "./datapath.js";

const Input = Enum("CacheInput", CACHE_TABLE.inputs);

function inputOf(opcode: Opcode): ValueOf<typeof Input> {
  const cases = CACHE_TABLE.inputs.map((name) => [name, name] as const);
  return lookup(opcode, Input, cases, "busy");
}

/** An invalidation takes two cycles: one to read its index, and one, the probe, to act. */
export class HomeSide {
  /** In this cycle the array shows the entry of an invalidation, not of the processor's access. */
  readonly probing = reg(Bool, 0).named("probing");
  /** The probe that it would start in the next cycle. */
  readonly nextProbe = wire(Valid(Word)).named("nextProbe");
  /** An invalidation that waited for a locked line to be used, and now applies to the cache. */
  readonly replaying = reg(Bool, 0).named("replaying");

  private readonly probeOpcode = reg(Opcode, "invalidateRead").named("probeOpcode");
  private readonly replayed: PacketHead;

  constructor(
    private readonly datapath: Datapath,
    private readonly invalidations: Stream<PacketHead>,
    private readonly grants: Stream<Packet>,
  ) {
    const { PacketHead } = datapath.geometry;
    this.replayed = reg(PacketHead, PacketHead.zero).named("replayed");
  }

  /** Hands the deferred invalidation of the buffer that is being emptied to the next probe. */
  replay(): void {
    this.replaying.set(1);
  }

  /** `portStolen` says that a probe, its own or DMA's, has the array and the buffers. */
  serve(portStolen: Bool, grantTurn: Bool, arrayFree: Bool): void {
    const { buffers, geometry, probed } = this.datapath;
    const { head, contents } = this.grants.payload;
    const granted = { home: head.node, line: head.line };
    const address = mux(portStolen, geometry.sharedAddress(probed), granted);
    buffers.forProbe.address.set({ valid: 1, payload: address });
    this.grants.ready.set(grantTurn);
    when(grantTurn, () => {
      buffers.newRequest.payload.set(head.age);
      buffers.newLine.payload.set(contents);
    });
    this.startProbe(arrayFree);
    this.act(
      this.probing.or(grantTurn).named("homeTurn"),
      mux(this.probing, this.probeOpcode, head.opcode),
    );
  }

  private startProbe(arrayFree: Bool): void {
    const { invalidations, nextProbe, probing, replaying } = this;
    const { buffers, geometry } = this.datapath;
    const next = mux(replaying, this.replayed, invalidations.payload);
    const mayStart = buffers.hasFree.and(arrayFree).named("mayProbe");
    nextProbe.valid.set(buffers.hasFree.and(replaying.or(invalidations.valid)));
    nextProbe.payload.set(geometry.byteAddress(next.node, next.line));
    invalidations.ready.set(mayStart.and(replaying.not()));
    probing.set(nextProbe.valid.and(arrayFree));
    this.probeOpcode.set(next.opcode);
    when(replaying, () => replaying.set(mayStart.not())).otherwise(() => {
      const { found, address } = buffers.forAccess;
      const opcode = mux(found.writable, Opcode.of("invalidateWrite"), "invalidateRead");
      this.replayed.set({
        opcode,
        node: address.payload.home,
        line: address.payload.line,
        age: 0,
      });
    });
  }

  /** A line is in the array or in a buffer, never both, so each place consults the table by itself. */
  private act(happens: Bool, opcode: Opcode): void {
    const { datapath } = this;
    const resident = this.probing.and(datapath.probeHits).named("invalidatesResident");
    const { does } = decide(CACHE_TABLE, {
      state: mux(datapath.residentWritable, Holding.of("readWrite"), "readOnly"),
      input: inputOf(this.probeOpcode),
      conditions: { deferred: Bool.of(0) },
      happens: resident,
    });
    this.actOnBuffer(happens.and(resident.not()), opcode);
    when(resident.and(does.surrender), () => datapath.evictToBuffer(1));
    // The line is wide, so it is written without waiting for the table. If the table does not
    // want it, it lands in a buffer that is free, or that still waits for its data.
    when(happens, () => datapath.buffers.newLine.valid.set(this.probing.implies(resident)));
  }

  private actOnBuffer(happens: Bool, opcode: Opcode): void {
    const { datapath } = this;
    const { buffers, tracking } = datapath;
    const { found, matching } = buffers.forProbe;
    const { does } = decide(CACHE_TABLE, {
      state: holdingOf(found),
      input: inputOf(opcode),
      conditions: { deferred: found.invalidated },
      happens,
    });

    tracking.arriving.set(gate(matching, happens.and(does.accept)));
    when(happens, () => {
      buffers.newRequest.valid.set(does.retry);
      when(found.pending.or(found.holds), () => {
        datapath.updateBuffer({
          pending: found.pending.and(does.accept.not()),
          owesAck: found.owesAck.or(does.acknowledge),
          holds: found.holds.or(does.accept),
          writable: found.writable,
          dirty: found.dirty,
          invalidated: found.invalidated.and(does.retry.not()).or(does.surrender),
        });
      }).elseWhen(does.acknowledge, () =>
        datapath.claimBuffer(buffers.forProbe, BufferState.zero.with({ holds: 1, invalidated: 1 })),
      );
    });
  }
}
