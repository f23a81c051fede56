/** The commands that keep DMA coherent with the data cache. */

import type { AddressSpaceParameters } from "../../defs/address-space.js";
import { Word } from "../../defs/processor-ports.js";
import {
  all,
  Bool,
  cat,
  Module,
  mux,
  select,
  Stream,
  Struct,
  UInt,
  Valid,
  when,
} from "../../lang/index.js";
import type { Type } from "../../lang/index.js";
import { Geometry } from "../geometry.js";
import { DmaShape, type LocalLine } from "../messages/dma-port.js";
import { CoherenceOutcome } from "./coherence.js";
import { Command, Operation } from "./command.js";
import { PrivateOutcome } from "./private-lines.js";

/** Valid when the reads are the host's. Their shared lines may then have any home. */
export type Inspection = Valid<Struct<{ home: Type<UInt>; clears: Type<Bool> }>>;
export function Inspection({ NodeId }: Geometry): Type<Inspection> {
  return Valid(Struct({ home: NodeId, clears: Bool }));
}

/**
 * Each line is one command. If the cache has the line in a form that matters, the command only sends
 * it away, and is repeated. Otherwise memory is read or written in that very cycle, so no miss can
 * come between the check and the access.
 */
export class DmaSide extends Module<AddressSpaceParameters> {
  private readonly geometry = new Geometry(this.params);

  readonly node = this.input(this.geometry.NodeId);
  readonly dma = this.input(new DmaShape(this.params).Port);
  readonly inspection = this.input(Inspection(this.geometry));
  readonly sharedMemory = this.output(this.geometry.SharedPort);
  readonly privateData = this.input(Valid(this.geometry.line.Data));

  /** The processor has a read of private memory under way, which a write must not pass. */
  readonly fetching = this.input(Bool);
  readonly offer = this.output(Stream(Command));
  /** Valid in its turn. */
  readonly command = this.input(Valid(Command));
  readonly shared = this.input(CoherenceOutcome);
  readonly local = this.input(PrivateOutcome);
  /** No line is on its way home from this node. */
  readonly settled = this.input(Bool);
  /** A shared line is being cleared out, so the processor must not fetch it, or any other, back. */
  readonly clearsOut = this.output(Bool);

  private readonly clearing = this.reg(Bool, 0);
  /** What the last command did. */
  private readonly wrote = this.reg(Bool, 0);
  private readonly reading = this.reg(Bool, 0);
  private readonly readingShared = this.reg(Bool, 0);
  /** The read that is outstanding has taken more than a cycle. */
  private readonly slow = this.reg(Bool, 0);

  private readonly isShared = this.geometry.isShared(this.command.payload.address);

  protected build(): void {
    this.makeOffer();
    this.access();
    this.returnReads();
  }

  /** Reads and writes alternate, but a line that is being cleared out keeps its turn. */
  private makeOffer(): void {
    const { offer, wrote, inspection } = this;
    const { reads, writes, read } = this.dma;
    // A slow read must end before the next begins, or the instruction cache would never get a turn.
    const mayRead = reads.valid.and(this.reading.implies(read.valid.and(this.slow.not())));
    // A halt withdraws a write, and the host's reads must not wait for it.
    const writesNext = writes.valid
      .and(mux(this.clearing, wrote, mayRead.implies(wrote.not())))
      .named("writesNext");
    this.slow.set(this.reading.and(read.valid.not()));
    offer.valid.set(this.fetching.not().and(mux(writesNext, writes.valid, mayRead)));
    offer.payload.set({
      operation: select(
        [
          [writesNext, "dmaWrite"],
          [inspection.payload.clears, "clear"],
        ],
        Operation.of("dmaRead"),
      ),
      address: this.address(mux(writesNext, writes.payload.to, reads.payload)),
    });
    when(offer.ready, () => wrote.set(writesNext));
  }

  private address({ shared, line }: LocalLine): UInt {
    const { geometry, node, inspection } = this;
    const home = mux(inspection.valid, inspection.payload.home, node);
    const inShared = geometry.byteAddress(home, line.truncate(geometry.Line.width));
    return mux(shared, inShared, cat(line, UInt(geometry.line.shift).zero).extend(Word.width));
  }

  /** A writable copy of a shared line goes home through the protocol first. */
  private access(): void {
    const { command, shared, wrote, isShared } = this;
    const { reads, writes } = this.dma;
    const { request } = this.sharedMemory;
    // A halted node's request may never be answered, and it holds no data.
    const gone = shared.absent.or(shared.wasPending.and(this.inspection.valid)).named("gone");
    request.valid.set(all(command.valid, isShared, gone, this.settled));
    request.payload.set({
      write: wrote,
      line: this.geometry.sharedAddress(command.payload.address).line,
      only: { valid: 1, payload: writes.payload.words },
      contents: { empty: 0, data: writes.payload.data },
    });
    const accepted = request.fire.or(this.local.transferred).named("accepted");
    reads.ready.set(accepted.and(wrote.not()));
    writes.ready.set(accepted.and(wrote));
    when(command.valid, () => this.clearing.set(isShared.and(request.fire.not())));
    this.clearsOut.set(this.clearing);
  }

  private returnReads(): void {
    const { reading, readingShared, privateData } = this;
    const { reads, read } = this.dma;
    const { response } = this.sharedMemory;
    response.ready.set(1);
    read.set({
      valid: response.valid.or(privateData.valid),
      payload: mux(readingShared, response.payload.data, privateData.payload),
    });
    reading.set(reads.fire.or(reading.and(read.valid.not())));
    when(reads.fire, () => readingShared.set(this.isShared));
  }
}
