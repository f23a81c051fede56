/**
 * The data cache: write-back, with 1, 2 or 4 ways, for private and shared lines alike.
 *
 *     processor ── hit path ──────────────────────────────┐
 *                     │ missed                            │
 *               processor side ─┐         ┌─ private lines ─┼─ array
 *     homes ──────── home side ─┤         │       └─ private memory
 *     DMA ─────────── DMA side ─┼─ arbiter ─┤             │
 *                    collector ─┘         └─ coherence ───┴─ buffers ── requests, returns
 *
 * A hit takes one cycle, and needs only the array. All else is a command: an operation and an address.
 * The sides offer commands and change nothing themselves. The arbiter puts one in a register, and in
 * the next cycle the array and the buffers are searched for its line. Two controllers then act, each
 * on its own kind of line: `Coherence` by the cache table, and `PrivateLines` on private memory. Each
 * reports an outcome, from which the side learns whether to offer the command again.
 *
 * So the processor's address, which comes late from the TLB, reaches no memory and no buffer in its
 * own cycle. A miss pays one cycle for that, and its grant another.
 *
 * Grants are always taken, invalidations wait only for the return channel, and private memory is
 * served whatever the network does.
 *
 * A new kind of access that bypasses the array is one more operation, and one more side to offer it.
 */

import { NodeNumber } from "../../defs/host.js";
import type { Needs } from "../../defs/parameters.js";
import { ContextMask, DataPort, Word } from "../../defs/processor-ports.js";
import {
  any,
  assert,
  Bool,
  connect,
  fromBools,
  Module,
  mux,
  select,
  Stream,
  Valid,
} from "../../lang/index.js";
import type { UInt, Value } from "../../lang/index.js";
import { gate } from "../../lib/index.js";
import { atMostOne, mergeOneHot } from "../../lib/one-hot.js";
import { DmaShape } from "../messages/dma-port.js";
import { flavourOf } from "./access.js";
import type { BufferParameters } from "./buffer-port.js";
import { Coherence } from "./coherence.js";
import { Command, CommandArbiter, hasArray } from "./command.js";
import { type ArrayParameters, DataArray } from "./data-array.js";
import { DmaSide, Inspection } from "./dma-side.js";
import { CacheEvents } from "./events.js";
import { HitPath } from "./hit-path.js";
import { HomeSide } from "./home-side.js";
import { MissMonitor } from "./miss-monitor.js";
import { PrivateLines } from "./private-lines.js";
import { ProcessorSide } from "./processor-side.js";
import { CacheShape } from "./shape.js";
import { TrackingVectors } from "./tracking-vectors.js";
import { TransactionBuffers } from "./transaction-buffers.js";

export type DataCacheParameters = ArrayParameters & BufferParameters & Needs<"cpu.contexts">;

export class DataCache extends Module<DataCacheParameters> {
  private readonly shape = new CacheShape(this.params);
  private readonly geometry = this.shape.geometry;

  readonly node = this.input(NodeNumber);
  readonly processor = this.input(DataPort);
  readonly wake = this.output(ContextMask(this.params.cpu.contexts));
  readonly privateMemory = this.output(this.geometry.PrivatePort);
  /** For DMA alone. */
  readonly sharedMemory = this.output(this.geometry.SharedPort);
  readonly dma = this.input(new DmaShape(this.params).Port);
  readonly inspection = this.input(Inspection(this.geometry));
  /** The address of a `flush`, once memory has that line's latest data. */
  readonly flushed = this.output(Stream(Word));
  readonly requests = this.output(Stream(this.geometry.PacketHead));
  readonly returns = this.output(Stream(this.geometry.Packet));
  readonly invalidations = this.input(Stream(this.geometry.PacketHead));
  readonly grants = this.input(Stream(this.geometry.Packet));
  readonly events = this.output(CacheEvents);
  readonly report = this.input(Bool);

  private readonly hitPath = this.instance(HitPath, this.params);
  private readonly processorSide = this.instance(ProcessorSide, this.params);
  private readonly homeSide = this.instance(HomeSide, this.params);
  private readonly dmaSide = this.instance(DmaSide, this.params);
  private readonly arbiter = this.instance(CommandArbiter);
  private readonly coherence = this.instance(Coherence, this.params);
  private readonly privateLines = this.instance(PrivateLines, this.params);
  private readonly array = this.instance(DataArray, this.params);
  private readonly buffers = this.instance(TransactionBuffers, this.params);
  private readonly tracking = this.instance(TrackingVectors, this.params);
  private readonly monitor = this.instance(MissMonitor, this.params);

  private readonly id = this.node.truncate(this.geometry.NodeId.width);
  private readonly flavour = flavourOf(this.processor.request.payload);
  private readonly commanded = hasArray(this.arbiter.turn);
  /** A fault comes later than `done`, but no request follows one, so it need not be waited for. */
  private readonly unfinished = this.processor.request.valid.and(
    this.processor.response.done.not(),
  );

  protected build(): void {
    this.serveProcessor();
    this.serveHomes();
    this.serveDma();
    this.connectControllers();
    this.connectBuffers();
    this.indexArray();
    this.writeArray();
    this.trackContexts();
    this.count();
    this.monitorMisses();
  }

  private commandIf(turn: Bool): Valid<Command> {
    return Valid(Command).of({ valid: turn, payload: this.arbiter.command });
  }

  private serveProcessor(): void {
    const { hitPath, processorSide: side, arbiter, array } = this;
    const { request, response, trapsEnabled, interruptWaiting } = this.processor;
    for (const part of [hitPath, side]) {
      part.request.set(request);
      part.flavour.set(this.flavour);
    }
    array.accessAddress.set(request.payload.address);
    array.hit.set(hitPath.hit);
    hitPath.enabled.set(this.commanded.not());
    hitPath.trapsEnabled.set(trapsEnabled);
    hitPath.found.set(array.found);
    hitPath.line.set(array.line);
    hitPath.uncached.set(array.uncached);
    hitPath.memoryReady.set(this.privateMemory.request.ready);

    side.node.set(this.id);
    side.missed.set(hitPath.missed);
    side.interrupted.set(interruptWaiting.and(trapsEnabled));
    side.command.set(this.commandIf(arbiter.turn.processor));
    arbiter.processor.set(side.offer);
    response.set(
      hitPath.response.with({
        done: hitPath.response.done.or(side.ending.done),
        fault: hitPath.response.fault.or(side.ending.fault),
        trap: mux(arbiter.turn.processor, side.ending.trap, hitPath.response.trap),
      }),
    );
  }

  private serveHomes(): void {
    const { homeSide: side, arbiter, coherence, grants } = this;
    connect(side.invalidations, this.invalidations);
    side.grants.valid.set(grants.valid);
    side.grants.payload.set(grants.payload.head);
    grants.ready.set(side.grants.ready);
    connect(arbiter.others.invalidation, side.invalidationOffer);
    connect(arbiter.others.grant, side.grantOffer);
    side.grantsTurn.set(arbiter.turn.grant);
    side.hasFreeBuffer.set(this.buffers.port.hasFree);
    side.replay.set(coherence.replay);
    coherence.mayReplay.set(side.mayReplay);
  }

  private serveDma(): void {
    const { dmaSide: side, arbiter, privateLines } = this;
    side.node.set(this.id);
    connect(side.dma, this.dma);
    side.inspection.set(this.inspection);
    connect(this.sharedMemory, side.sharedMemory);
    connect(arbiter.others.dma, side.offer);
    side.command.set(this.commandIf(arbiter.turn.dma));
    side.settled.set(this.buffers.settled);
    side.fetching.set(privateLines.fetching);
    side.privateData.set(privateLines.dmaRead);
    privateLines.dmaWords.set(this.dma.writes.payload.words);
    privateLines.dmaData.set(this.dma.writes.payload.data);
    this.coherence.mayRequest.set(side.clearsOut.not());
  }

  private connectControllers(): void {
    const { coherence, privateLines, arbiter, array, hitPath } = this;
    array.commandAddress.set({ valid: this.commanded, payload: arbiter.command.address });
    for (const controller of [coherence, privateLines]) controller.place.set(array.place);
    for (const side of [this.processorSide, this.dmaSide]) {
      side.shared.set(coherence.outcome);
      side.local.set(privateLines.outcome);
    }
    coherence.turn.set(arbiter.turn);
    coherence.command.set(arbiter.command);
    coherence.fetching.set(privateLines.fetching);

    privateLines.command.set(this.commandIf(this.commanded));
    privateLines.line.set(hitPath.newLine.data);
    privateLines.uncached.set(array.uncached);
    privateLines.writeThrough.set(hitPath.writeThrough);
    connect(this.privateMemory, privateLines.port);
    connect(this.flushed, privateLines.flushes);
  }

  private connectBuffers(): void {
    const { buffers, arbiter } = this;
    const { head, contents } = this.grants.payload;
    connect(buffers.port, this.coherence.buffers);
    buffers.newLine.set(mux(arbiter.turn.grant, contents, this.array.line));
    buffers.age.set(gate(head.age, arbiter.turn.grant));
    connect(arbiter.others.collector, buffers.collection);
    buffers.collecting.set(arbiter.turn.collector);
    connect(this.requests, buffers.requests);
    connect(this.returns, buffers.returns);
    buffers.node.set(this.node);
    buffers.report.set(this.report);
  }

  /** The choice of the next set comes last in the cycle, so each candidate is worked out first. */
  private indexArray(): void {
    const { array, shape } = this;
    const { steal } = this.arbiter;
    const { request, nextAddress } = this.processor;
    const ofNextIndex = <V extends Value>(use: (index: UInt) => V): V =>
      select(
        [
          [steal.valid, use(shape.index(steal.payload))],
          [this.unfinished, use(shape.index(request.payload.address))],
        ],
        use(shape.index(nextAddress)),
      );
    array.nextIndex.set(ofNextIndex((index) => index));
    array.stays.set(ofNextIndex((index) => index.eq(array.index)));
  }

  /** A line is wide, so registers alone choose where it comes from. */
  private writeArray(): void {
    const { array, hitPath, coherence, privateLines } = this;
    const writers = [hitPath, coherence, privateLines].map(({ write }) => write.valid);
    assert(atMostOne(fromBools(writers)), "two parts write the array at once");
    const byCommand = mergeOneHot(fromBools(writers.slice(1)), [
      coherence.write,
      privateLines.write,
    ]);
    array.write.set(mux(this.commanded, byCommand, hitPath.write));
    const fetched = this.geometry.line.Shared.of({ empty: 0, data: privateLines.dmaRead.payload });
    const filled = mux(privateLines.fetching, fetched, this.buffers.line);
    array.newLine.set(mux(this.commanded, filled, hitPath.newLine));
  }

  private trackContexts(): void {
    const { tracking, buffers, array, hitPath, processorSide } = this;
    const { outcome } = this.coherence;
    const { valid, payload } = this.processor.request;
    const shared = this.geometry.isShared(payload.address);
    tracking.context.set(payload.context);
    tracking.sharedAccess.set(valid.and(shared));
    tracking.hit.set(hitPath.hit.and(shared));
    tracking.foundEmpty.set(hitPath.response.fault);
    tracking.missed.set(processorSide.lacksLine);
    tracking.awaited.set(outcome.pending);
    tracking.stalls.set(processorSide.stalls);
    processorSide.thrashing.set(tracking.thrashing);

    tracking.matching.set(buffers.matching);
    tracking.target.set(buffers.target);
    tracking.liveSet.set(buffers.liveSet);
    tracking.fills.set(outcome.filled);
    // A wake has far to go, so it does not wait for the table.
    const hasData = this.arbiter.command.operation.is("readData", "writeData");
    tracking.arriving.set(gate(buffers.matching, hasData));
    buffers.protectedSet.set(tracking.protectedSet);
    buffers.lockedSet.set(tracking.lockedSet);

    tracking.cacheIndex.set(array.index);
    tracking.cacheChanges.set(array.write.valid);
    this.wake.set(tracking.wake);
  }

  private count(): void {
    const { hitPath, arbiter } = this;
    const { localMisses, remoteMisses, bufferHits } = this.processorSide.events;
    this.events.set({
      dataAccesses: hitPath.hit.and(hitPath.response.done),
      privateMisses: this.privateLines.outcome.fetched,
      localMisses,
      remoteMisses,
      bufferHits,
      missCycles: this.unfinished.and(this.processor.response.fault.not()),
      retries: arbiter.turn.grant.and(arbiter.command.operation.eq("busy")),
      thrashes: this.tracking.startsThrashing,
    });
  }

  private monitorMisses(): void {
    const { monitor, events } = this;
    monitor.node.set(this.node);
    monitor.command.set(this.arbiter.command);
    monitor.asks.set(any(events.privateMisses, events.localMisses, events.remoteMisses));
    monitor.arrives.set(this.coherence.outcome.accepted.or(this.privateLines.outcome.filled));
    monitor.hit.set({ valid: this.hitPath.hit, payload: this.processor.request.payload });
    monitor.exclusive.set(this.flavour.exclusive);
  }
}
