/** The data cache's handling of the processor's access. */

import { WHOLE_LINE } from "../../defs/memory-port.js";
import type { MemoryPort } from "../../defs/memory-port.js";
import { TrapType } from "../../defs/processor-ports.js";
import type { DataPort } from "../../defs/processor-ports.js";
import { TRAP } from "../../defs/traps.js";
import { all, assert, Bool, mux, reg, select, when, wire } from "../../lang/index.js";
import type { Stream, UInt } from "../../lang/index.js";
import { flavourOf, perform } from "./access.js";
import type { Flavour, Outcome } from "./access.js";
import type { Datapath } from "./datapath.js";
import { AccessEvents } from "./events.js";
import type { HomeSide } from "./home-side.js";
import { SharedMiss } from "./shared-miss.js";

export interface ProcessorSidePorts {
  readonly node: UInt;
  readonly processor: DataPort;
  readonly privateMemory: MemoryPort<UInt>;
  readonly flushed: Stream<UInt>;
  /** Whether the transaction buffers are the processor's in this cycle. */
  readonly hasBuffers: Bool;
  /** The array shows the entry of a probe, not of the access. */
  readonly portStolen: Bool;
  readonly mayRequest: Bool;
}

/** A held access is looked up anew in each cycle, and takes one step towards being a hit. */
export class ProcessorSide {
  readonly events: AccessEvents = wire(AccessEvents).named("event");
  readonly wantsBuffers = wire(Bool).named("wantsBuffers");
  /** No probe may start: this step fills a line that the next must use, or may take the last buffer. */
  readonly keepsArray = wire(Bool).named("keepsArray");

  /** Private memory is reading the line. */
  readonly fetching = reg(Bool, 0).named("fetching");
  private readonly address: UInt;
  private readonly flavour: Flavour;
  private readonly shared: Bool;
  private readonly resident: Bool;
  private readonly permitted: Bool;
  private readonly outcome: Outcome;

  constructor(
    private readonly datapath: Datapath,
    homeSide: HomeSide,
    private readonly ports: ProcessorSidePorts,
  ) {
    const { geometry, array, tracking } = datapath;
    const { request, response, trapsEnabled } = ports.processor;
    const address = (this.address = request.payload.address);
    const flavour = (this.flavour = flavourOf(request.payload).named("flavour"));
    const shared = (this.shared = geometry.isShared(address));
    const resident = (this.resident = datapath.isResident(address).named("resident"));
    const writable = flavour.exclusive.implies(datapath.residentWritable);
    const permitted = (this.permitted = resident.and(writable).named("permitted"));
    const isHint = flavour.prefetch.or(flavour.flush).named("isHint");
    const performs = all(permitted, isHint.not(), ports.portStolen.not());
    this.outcome = perform(geometry.line, request.payload, flavour, array.entry.line, performs);
    this.presentLines();
    this.setDefaults();

    const { events, keepsArray } = this;
    const sharedMiss = new SharedMiss(datapath, homeSide, {
      ...ports,
      flavour,
      resident,
      events,
      keepsArray,
    });
    const inShared = geometry.isInSharedMemory(address).named("inShared");
    const mapped = inShared
      .or(geometry.isInPrivateMemory(address).and(flavour.synchronising.or(flavour.prefetch).not()))
      .named("mapped");
    const refused = flavour.legal.and(mapped).not().named("refused");
    // The trap does not wait to learn whether there is a fault.
    response.trap.set(
      select(
        [
          [refused, TRAP.dataAccess],
          [permitted, TRAP.fullEmpty],
          [sharedMiss.switches, TRAP.remoteMiss],
        ],
        TrapType.of(TRAP.accessAborted),
      ),
    );
    tracking.sharedAccess.set(request.valid.and(shared));
    when(request.valid.and(ports.portStolen.not()), () => {
      assert(
        inShared.and(isHint.not()).implies(trapsEnabled),
        "shared memory was accessed with traps disabled",
      );
      when(refused, () => {
        when(flavour.legal.and(isHint), () => response.done.set(1)).otherwise(() =>
          response.fault.set(1),
        );
      })
        .elseWhen(flavour.flush, () =>
          when(shared, () => this.flushShared()).otherwise(() => this.flushPrivate()),
        )
        .elseWhen(permitted, () => this.hit())
        .elseWhen(shared, () => this.withBuffers(() => sharedMiss.step()))
        .otherwise(() => this.privateMiss());
    });
  }

  /** Lines are wide and steps are decided late, so each line is in place for any step that may come. */
  private presentLines(): void {
    const { array, buffers, geometry, shape, residentAddress, residentNeedsWriting } =
      this.datapath;
    const { request, response } = this.ports.privateMemory;
    const { line } = this.outcome;
    const keepsLine = this.permitted.or(residentNeedsWriting).named("keepsLine");
    const fetched = { empty: 0, data: response.payload };
    array.newEntry.tag.set(mux(residentNeedsWriting, array.entry.tag, shape.tag(this.address)));
    array.newEntry.line.set(
      select(
        [
          [this.fetching, fetched],
          [keepsLine, line],
        ],
        buffers.foundLine,
      ),
    );
    request.payload.set({
      write: residentNeedsWriting.or(array.uncached),
      line: geometry.privateLine(mux(residentNeedsWriting, residentAddress, this.address)),
      only: WHOLE_LINE,
      contents: line.data,
    });
  }

  private setDefaults(): void {
    const { processor, privateMemory, flushed } = this.ports;
    const { tracking } = this.datapath;
    const { data, oddData, full } = this.outcome;
    const conditionValid = this.flavour.synchronising;
    processor.response.set({ done: 0, fault: 0, trap: 0, data, oddData, full, conditionValid });
    privateMemory.request.valid.set(0);
    privateMemory.response.ready.set(this.ports.portStolen.not());
    flushed.valid.set(0);
    flushed.payload.set(this.address);
    for (const strobe of [
      tracking.hit,
      tracking.missed,
      tracking.stalls,
      tracking.fills,
      this.wantsBuffers,
      this.keepsArray,
    ])
      strobe.set(0);
    tracking.foundEmpty.set(this.outcome.traps);
    this.events.set(AccessEvents.zero);
  }

  private withBuffers(step: () => void): void {
    this.wantsBuffers.set(1);
    when(this.ports.hasBuffers, step);
  }

  private hit(): void {
    const { array, tracking } = this.datapath;
    const { done, fault } = this.ports.processor.response;
    const { request } = this.ports.privateMemory;
    const { traps, writes } = this.outcome;
    done.set(1);
    when(this.flavour.prefetch.not(), () => {
      tracking.hit.set(this.shared);
      this.events.dataAccesses.set(done);
      when(traps, () => {
        done.set(0);
        fault.set(1);
      })
        // The fill was uncached, so the store goes to memory.
        .elseWhen(array.uncached, () => {
          request.valid.set(writes);
          done.set(this.flavour.exclusive.implies(request.ready));
        })
        .otherwise(() => {
          array.write.set(writes);
          array.newEntry.state.set("dirty");
        });
    });
  }

  /** If a writable shared line cannot make way, the fill is uncached, and serves one access. */
  private privateMiss(): void {
    const { datapath, fetching, keepsArray } = this;
    const { array, buffers, residentShared, residentWritable } = datapath;
    const { request, response } = this.ports.privateMemory;
    const mayEvict = buffers.hasSpare.or(residentWritable.and(buffers.hasFree));
    const evict = (): void => {
      datapath.evictToBuffer(buffers.hasSpare.not());
      keepsArray.set(1);
    };
    when(fetching, () => {
      const demoted = residentShared.and(residentWritable);
      array.newEntry.state.set("clean");
      array.write.set(response.valid.and(demoted.not()));
      array.uncachedFill.set(response.valid.and(demoted));
      keepsArray.set(response.valid);
      fetching.set(response.valid.not());
    })
      .elseWhen(datapath.residentNeedsWriting, () => datapath.writeBackResident())
      .elseWhen(residentShared.and(mayEvict), () => this.withBuffers(evict))
      .otherwise(() => {
        request.valid.set(1);
        fetching.set(request.ready);
        this.events.privateMisses.set(request.ready);
      });
  }

  private flushPrivate(): void {
    const { datapath } = this;
    const { flushed, processor } = this.ports;
    const dirty = this.resident.and(datapath.residentNeedsWriting);
    when(dirty, () => datapath.writeBackResident()).otherwise(() => {
      flushed.valid.set(1);
      processor.response.done.set(flushed.ready);
    });
  }

  private flushShared(): void {
    const { datapath, resident } = this;
    const { forAccess, hasFree } = datapath.buffers;
    const needsBuffer = resident.and(datapath.residentWritable);
    this.withBuffers(() => {
      datapath.giveUp(forAccess, resident);
      this.keepsArray.set(needsBuffer.and(hasFree));
      this.ports.processor.response.done.set(needsBuffer.implies(hasFree));
    });
  }
}
