/** Keeps DMA coherent with the data cache. */

import type { SharedLine } from "../../defs/line.js";
import type { MemoryPort } from "../../defs/memory-port.js";
import { Word } from "../../defs/processor-ports.js";
import { all, Bool, cat, mux, reg, Struct, UInt, Valid, when, wire } from "../../lang/index.js";
import type { Type } from "../../lang/index.js";
import type { Geometry } from "../geometry.js";
import type { DmaPort, LocalLine } from "../messages/dma-port.js";
import type { Datapath } from "./datapath.js";

/** Valid when the reads are the host's. Their shared lines may then have any home. */
export type Inspection = Valid<Struct<{ home: Type<UInt>; clears: Type<Bool> }>>;
export function Inspection({ NodeId }: Geometry): Type<Inspection> {
  return Valid(Struct({ home: NodeId, clears: Bool }));
}

export interface DmaSidePorts {
  readonly node: UInt;
  readonly dma: DmaPort;
  readonly inspection: Inspection;
  readonly privateMemory: MemoryPort<UInt>;
  readonly sharedMemory: MemoryPort<SharedLine>;
}

/**
 * Each line steals the array's port for one cycle, the probe. If the cache has newer data, the probe
 * only sends that to memory, and is repeated. Otherwise memory is read or written in that very
 * cycle, so no miss can come between the check and the access.
 */
export class DmaSide {
  readonly probing = reg(Bool, 0).named("dmaProbing");
  /** The probe that it would start in the next cycle. */
  readonly nextProbe = wire(Valid(Word)).named("nextDmaProbe");
  /** A shared line is being cleared out, so the processor must not fetch it, or any other, back. */
  readonly clearing = reg(Bool, 0).named("dmaClearing");

  private readonly writing = reg(Bool, 0).named("dmaWriting");
  private readonly readingPrivate = reg(Bool, 0).named("dmaReadingPrivate");
  private readonly readingShared = reg(Bool, 0).named("dmaReadingShared");
  /** The read that is outstanding has taken more than a cycle. */
  private readonly slow = reg(Bool, 0).named("dmaReadIsSlow");

  constructor(
    private readonly datapath: Datapath,
    private readonly ports: DmaSidePorts,
  ) {}

  /** `fetching` means that the processor has a read of private memory under way. */
  serve(mayStart: Bool, fetching: Bool): void {
    const { reads, writes } = this.ports.dma;
    const { probing, writing, nextProbe } = this;
    // A slow read must end before the next begins, or the instruction cache would never get a turn.
    const reading = this.readingPrivate.or(this.readingShared);
    const answered = this.ports.dma.read.valid;
    const mayRead = reads.valid.and(reading.implies(answered.and(this.slow.not())));
    this.slow.set(reading.and(answered.not()));
    const writesNext = mux(
      this.clearing,
      writing,
      writes.valid.and(mayRead.implies(writing.not())),
    );
    nextProbe.valid.set(fetching.not().and(mux(writesNext, writes.valid, mayRead)));
    nextProbe.payload.set(this.address(mux(writesNext, writes.payload.to, reads.payload)));
    const starts = nextProbe.valid.and(mayStart).named("startsDmaProbe");
    probing.set(starts);
    when(starts, () => writing.set(writesNext));

    const { geometry, probed } = this.datapath;
    const shared = geometry.isShared(probed);
    const accepted = wire(Bool).named("dmaAccepted");
    accepted.set(0);
    reads.ready.set(accepted.and(writing.not()));
    writes.ready.set(accepted.and(writing));
    this.returnReads(shared);
    this.presentShared();
    when(probing, () => {
      when(shared, () => this.probeShared(accepted)).elseWhen(fetching.not(), () =>
        this.probePrivate(accepted),
      );
    });
  }

  private address({ shared, line }: LocalLine): UInt {
    const { geometry } = this.datapath;
    const { node, inspection } = this.ports;
    const home = mux(inspection.valid, inspection.payload.home, node);
    const inShared = geometry.byteAddress(home, line.truncate(geometry.Line.width));
    return mux(shared, inShared, cat(line, UInt(geometry.line.shift).zero).extend(Word.width));
  }

  private returnReads(shared: Bool): void {
    const { dma, privateMemory, sharedMemory } = this.ports;
    const { readingPrivate, readingShared } = this;
    sharedMemory.response.ready.set(1);
    when(readingPrivate, () => privateMemory.response.ready.set(1));
    dma.read.set({
      valid: sharedMemory.response.valid.or(readingPrivate.and(privateMemory.response.valid)),
      payload: mux(
        readingShared,
        sharedMemory.response.payload.data,
        privateMemory.response.payload,
      ),
    });
    when(dma.read.valid, () => {
      readingPrivate.set(0);
      readingShared.set(0);
    });
    when(dma.reads.fire, () => {
      readingPrivate.set(shared.not());
      readingShared.set(shared);
    });
  }

  private presentShared(): void {
    const { geometry, probed } = this.datapath;
    const { request } = this.ports.sharedMemory;
    const { words, data } = this.ports.dma.writes.payload;
    request.valid.set(0);
    request.payload.set({
      write: this.writing,
      line: geometry.sharedAddress(probed).line,
      only: { valid: 1, payload: words },
      contents: { empty: 0, data },
    });
  }

  private probePrivate(accepted: Bool): void {
    const { datapath, writing } = this;
    const { probeHits: resident, residentNeedsWriting, geometry, probed } = datapath;
    const { request } = this.ports.privateMemory;
    const { words, data } = this.ports.dma.writes.payload;
    const replaced = writing.and(words.andReduce());
    const writesBack = all(resident, residentNeedsWriting, replaced.not()).named("dmaWritesBack");
    request.payload.write.set(writing.or(writesBack));
    request.payload.line.set(geometry.privateLine(probed));
    when(writesBack, () => datapath.writeBackResident()).otherwise(() => {
      request.valid.set(1);
      request.payload.only.set({ valid: 1, payload: words });
      request.payload.contents.set(data);
      accepted.set(request.ready);
      const drops = resident.and(writing).or(this.ports.inspection.payload.clears);
      when(drops.and(request.ready), () => datapath.dropResident());
    });
  }

  /** A writable copy goes home through the protocol first. A read-only one is simply dropped. */
  private probeShared(accepted: Bool): void {
    const { datapath } = this;
    const { buffers, probeHits: resident } = datapath;
    const { request } = this.ports.sharedMemory;
    const { pending, writable, invalidated } = buffers.forProbe.found;
    const elsewhere = resident
      .and(datapath.residentWritable)
      .or(pending)
      .or(writable)
      .or(invalidated);
    when(pending.not(), () => datapath.giveUp(buffers.forProbe, resident));
    // A halted node's request may never be answered, and it holds no data.
    const abandoned = pending.and(this.ports.inspection.valid);
    request.valid.set(elsewhere.implies(abandoned).and(buffers.settled));
    accepted.set(request.fire);
    this.clearing.set(accepted.not());
  }
}
