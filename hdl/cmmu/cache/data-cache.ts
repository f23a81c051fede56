/** The data cache: its ports, and who may use its array and its transaction buffers in each cycle. */

import { NodeNumber } from "../../defs/host.js";
import { ContextMask, DataPort, Word } from "../../defs/processor-ports.js";
import { Bool, connect, Module, mux, select, Stream, when } from "../../lang/index.js";
import type { UInt, Value } from "../../lang/index.js";
import { recordOf } from "../../lib/index.js";
import { Geometry } from "../geometry.js";
import { DmaShape } from "../messages/dma-port.js";
import { Datapath } from "./datapath.js";
import type { DataCacheParameters } from "./datapath.js";
import { DmaSide, Inspection } from "./dma-side.js";
import { ACCESS_EVENTS, CacheEvents } from "./events.js";
import { HomeSide } from "./home-side.js";
import { ProcessorSide } from "./processor-side.js";

/**
 * Direct-mapped and write-back. A hit takes one cycle. An invalidation or DMA steals the array's
 * port for one. Grants are always taken, and invalidations wait only for the return channel.
 * Private memory is served whatever the network does.
 */
export class DataCache extends Module<DataCacheParameters> {
  private readonly geometry = new Geometry(this.params);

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

  /** The processor needed the buffers and did not get them, so it goes first next time. */
  private readonly denied = this.reg(Bool, 0);

  protected build(): void {
    const datapath = new Datapath(this.params, this.processor.request.payload, this.privateMemory);
    const { array, buffers, tracking, shape } = datapath;
    const homeSide = new HomeSide(datapath, this.invalidations, this.grants);
    const { dma, inspection, privateMemory, sharedMemory } = this;
    const node = this.node.truncate(this.geometry.NodeId.width);
    const dmaSide = new DmaSide(datapath, {
      node,
      dma,
      inspection,
      privateMemory,
      sharedMemory,
    });
    const probing = homeSide.probing.or(dmaSide.probing).named("portStolen");

    // Priority for the buffers: a probe, a denied access, a grant, a background operation, an access.
    const unclaimed = probing.or(this.denied).not().named("unclaimed");
    const grantTurn = unclaimed.and(this.grants.valid).named("grantTurn");
    buffers.backgroundTurn.set(unclaimed.and(this.grants.valid.not()));
    buffers.probesTurn.set(probing.or(grantTurn));
    const unwanted = this.grants.valid.or(buffers.backgroundWaiting).not();
    const processorTurn = probing.not().and(this.denied.or(unwanted)).named("processorTurn");

    const processorSide = new ProcessorSide(datapath, homeSide, {
      node,
      processor: this.processor,
      privateMemory,
      portStolen: probing,
      mayRequest: dmaSide.clearing.not(),
      flushed: this.flushed,
      hasBuffers: processorTurn,
    });
    when(probing.not(), () => this.denied.set(processorSide.wantsBuffers.and(processorTurn.not())));
    const arrayFree = probing.or(processorSide.keepsArray).not().named("arrayFree");
    const [invalidation, transfer] = [homeSide.nextProbe, dmaSide.nextProbe];
    homeSide.serve(probing, grantTurn, arrayFree);
    dmaSide.serve(arrayFree.and(invalidation.valid.not()), processorSide.fetching);
    const nextProbe = mux(invalidation.valid, invalidation, transfer).named("chosenProbe");
    datapath.probed.set(nextProbe.payload);

    // The choice of the next lookup comes last in the cycle, so each candidate is worked out first.
    const { request, response, nextAddress } = this.processor;
    // A fault comes later still, but no request follows one, so it need not be waited for.
    const unfinished = request.valid.and(response.done.not()).named("unfinished");
    const ofNextIndex = <V extends Value>(use: (index: UInt) => V): V =>
      select(
        [
          [nextProbe.valid.and(arrayFree), use(shape.index(nextProbe.payload))],
          [unfinished, use(shape.index(request.payload.address))],
        ],
        use(shape.index(nextAddress)),
      );
    array.nextIndex.set(ofNextIndex((index) => index));
    array.stays.set(ofNextIndex((index) => index.eq(array.index)));

    connect(this.requests, buffers.requests);
    connect(this.returns, buffers.returns);
    buffers.node.set(this.node);
    buffers.report.set(this.report);
    this.wake.set(tracking.wake);
    this.events.set({
      ...recordOf(ACCESS_EVENTS, (name) => processorSide.events[name]),
      missCycles: unfinished.and(response.fault.not()),
      retries: grantTurn.and(this.grants.payload.head.opcode.eq("busy")),
      thrashes: tracking.startsThrashing,
    });
  }
}
