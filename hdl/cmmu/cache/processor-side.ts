/** The data cache's handling of the processor's access. */

import { WHOLE_LINE } from "../../defs/memory-port.js";
import type { MemoryPort } from "../../defs/memory-port.js";
import type { DataPort } from "../../defs/processor-ports.js";
import { TRAP } from "../../defs/traps.js";
import { all, any, assert, Bool, reg, select, Struct, when, wire } from "../../lang/index.js";
import type { Stream, UInt, ValueOf } from "../../lang/index.js";
import { flavourOf, perform } from "./access.js";
import type { Flavour, Outcome } from "./access.js";
import { LineState } from "./data-array.js";
import type { Datapath } from "./datapath.js";
import type { HomeSide } from "./home-side.js";
import { BufferState } from "./transaction-buffers.js";

const Events = Struct({
  dataAccesses: Bool,
  privateMisses: Bool,
  localMisses: Bool,
  remoteMisses: Bool,
  bufferHits: Bool,
});

export interface ProcessorSidePorts {
  readonly node: UInt;
  readonly processor: DataPort;
  readonly privateMemory: MemoryPort<UInt>;
  readonly flushed: Stream<UInt>;
  /** Whether the transaction buffers are the processor's in this cycle. */
  readonly hasBuffers: Bool;
  /** The array shows the entry of a probe, not of the access. */
  readonly borrowed: Bool;
  readonly mayRequest: Bool;
}

/** A held access is looked up anew in each cycle, and takes one step towards being a hit. */
export class ProcessorSide {
  readonly events: ValueOf<typeof Events> = wire(Events).named("event");
  readonly wantsBuffers = wire(Bool).named("wantsBuffers");
  /** This cycle's step changes the array or takes a buffer. */
  readonly isServingMiss: Bool;

  /** Private memory is reading the line. */
  readonly fetching = reg(Bool, 0).named("fetching");
  /** The held access has had to wait for its line. */
  private readonly waited = reg(Bool, 0).named("waited");
  private readonly address: UInt;
  private readonly flavour: Flavour;
  private readonly shared: Bool;
  private readonly resident: Bool;
  private readonly residentShared: Bool;
  private readonly residentNeedsWriting: Bool;
  private readonly outcome: Outcome;

  constructor(
    private readonly datapath: Datapath,
    private readonly homeSide: HomeSide,
    private readonly ports: ProcessorSidePorts,
  ) {
    const { geometry, array, buffers, tracking } = datapath;
    const { request, response, trapsEnabled } = ports.processor;
    const address = (this.address = request.payload.address);
    const flavour = (this.flavour = flavourOf(request.payload).named("flavour"));
    const shared = (this.shared = geometry.isShared(address));
    const { tag, state, line } = array.entry;
    this.resident = datapath.isResident(address).named("resident");
    this.residentShared = tag.shared.and(state.ne("invalid")).named("residentShared");
    this.residentNeedsWriting = tag.shared
      .not()
      .and(state.eq("dirty"))
      .named("residentNeedsWriting");
    const permitted = this.resident
      .and(flavour.exclusive.implies(datapath.residentWritable))
      .named("permitted");
    const isHint = flavour.prefetch.or(flavour.flush).named("isHint");
    this.outcome = perform(
      request.payload,
      flavour,
      line,
      all(permitted, isHint.not(), ports.borrowed.not()),
    );
    this.setDefaults();

    const inShared = geometry.isInSharedMemory(address).named("inShared");
    const mapped = inShared
      .or(geometry.isInPrivateMemory(address).and(flavour.synchronising.or(flavour.prefetch).not()))
      .named("mapped");
    tracking.sharedAccess.set(request.valid.and(shared));
    when(request.valid.and(ports.borrowed.not()), () => {
      assert(
        inShared.and(isHint.not()).implies(trapsEnabled),
        "shared memory was accessed with traps disabled",
      );
      when(flavour.legal.and(mapped).not(), () => {
        when(flavour.legal.and(isHint), () => response.done.set(1)).otherwise(() =>
          this.fault(TRAP.dataAccess),
        );
      })
        .elseWhen(flavour.flush, () =>
          when(shared, () => this.flushShared()).otherwise(() => this.flushPrivate()),
        )
        .elseWhen(permitted, () => this.hit())
        .elseWhen(shared, () => this.withBuffers(() => this.sharedMiss()))
        .otherwise(() => this.privateMiss());
    });
    this.isServingMiss = wire(Bool).named("isServingMiss");
    const changes = any(array.write, array.overlay, ports.hasBuffers.and(buffers.update.valid));
    this.isServingMiss.set(changes.and(permitted.and(flavour.flush.not()).not()));
    when(response.done.or(response.fault), () => this.waited.set(0));
  }

  private setDefaults(): void {
    const { processor, privateMemory, flushed } = this.ports;
    const { array, tracking, geometry } = this.datapath;
    const { data, oddData, full, line } = this.outcome;
    const conditionValid = this.flavour.synchronising;
    processor.response.set({ done: 0, fault: 0, trap: 0, data, oddData, full, conditionValid });
    privateMemory.request.valid.set(0);
    privateMemory.request.payload.set({
      write: 0,
      line: geometry.privateLine(this.address),
      only: WHOLE_LINE,
      contents: line.data,
    });
    privateMemory.response.ready.set(this.ports.borrowed.not());
    flushed.valid.set(0);
    flushed.payload.set(this.address);
    array.newEntry.line.set(line);
    for (const strobe of [
      tracking.hit,
      tracking.missed,
      tracking.stalls,
      tracking.fills,
      this.wantsBuffers,
    ])
      strobe.set(0);
    tracking.foundEmpty.set(this.outcome.traps);
    this.events.set(Events.zero);
  }

  private fault(trap: number): void {
    this.ports.processor.response.fault.set(1);
    this.ports.processor.response.trap.set(trap);
  }

  private withBuffers(step: () => void): void {
    this.wantsBuffers.set(1);
    when(this.ports.hasBuffers, step);
  }

  private hit(): void {
    const { array, tracking } = this.datapath;
    const { done } = this.ports.processor.response;
    const { request } = this.ports.privateMemory;
    const { traps, writes } = this.outcome;
    done.set(1);
    when(this.flavour.prefetch.not(), () => {
      tracking.hit.set(this.shared);
      this.events.dataAccesses.set(done);
      when(traps, () => {
        done.set(0);
        this.fault(TRAP.fullEmpty);
      })
        // The line is only lent to the cache, so the store goes to memory.
        .elseWhen(writes.and(array.overlaid), () => {
          request.valid.set(1);
          request.payload.write.set(1);
          done.set(request.ready);
        })
        .elseWhen(writes, () => {
          array.write.set(1);
          array.newEntry.state.set("dirty");
        });
    });
  }

  private writeBackResident(): void {
    this.datapath.writeBackResident(this.ports.privateMemory.request);
  }

  /** If a writable shared line cannot make way, the private line is overlaid for one access. */
  private privateMiss(): void {
    const { datapath, fetching, residentShared } = this;
    const { array, buffers, shape, residentWritable } = datapath;
    const { request, response } = this.ports.privateMemory;
    const stashable = buffers.hasSpare.or(residentWritable.and(buffers.hasFree));
    when(fetching, () => {
      const demoted = residentShared.and(residentWritable);
      array.newEntry.set({
        tag: shape.tag(this.address),
        state: "clean",
        line: { empty: 0, data: response.payload },
      });
      array.write.set(response.valid.and(demoted.not()));
      array.overlay.set(response.valid.and(demoted));
      fetching.set(response.valid.not());
    })
      .elseWhen(this.residentNeedsWriting, () => this.writeBackResident())
      .elseWhen(residentShared.and(stashable), () =>
        this.withBuffers(() => datapath.stashResident(buffers.hasSpare.not())),
      )
      .otherwise(() => {
        request.valid.set(1);
        fetching.set(request.ready);
        this.events.privateMisses.set(request.ready);
      });
  }

  private sharedMiss(): void {
    const { flavour } = this;
    const { buffers, tracking } = this.datapath;
    const { found } = buffers;
    const { request, response, interruptWaiting, trapsEnabled } = this.ports.processor;
    const remote = buffers.lookup.payload.home.ne(this.ports.node).named("remote");
    const usable = found.holds.and(flavour.exclusive.implies(found.writable)).named("usable");
    const requests = all(
      usable.not(),
      found.pending.not(),
      found.holds.or(buffers.hasSpare),
      this.ports.mayRequest,
      buffers.rivalsStay.implies(flavour.exclusive),
    ).named("startsRequest");
    const awaited = requests.or(found.pending).named("awaited");
    const stalls = any(
      request.payload.maySwitch.not(),
      flavour.holds,
      remote.not(),
      tracking.thrashing,
    ).named("stalls");

    when(requests, () => {
      this.request();
      this.events.localMisses.set(remote.not());
      this.events.remoteMisses.set(remote);
    });
    when(flavour.prefetch, () => response.done.set(1))
      .elseWhen(usable, () => this.fill())
      .otherwise(() => {
        this.waited.set(1);
        tracking.missed.set(awaited);
        tracking.stalls.set(stalls);
        when(awaited.and(stalls.not()), () => this.fault(TRAP.remoteMiss)).elseWhen(
          interruptWaiting.and(trapsEnabled),
          () => this.fault(TRAP.accessAborted),
        );
      });
  }

  /** A read-only copy is given up first, so that no line is ever in two places. */
  private request(): void {
    const { found } = this.datapath.buffers;
    this.datapath.claimBuffer(
      BufferState.zero.with({
        pending: 1,
        unsent: 1,
        writable: this.flavour.exclusive,
        owesAck: found.invalidated,
      }),
    );
    when(this.resident, () => this.datapath.dropResident());
    if (this.datapath.machine.directory.scheme === "associative") {
      when(this.flavour.exclusive.not(), () => this.dropRivals());
    }
  }

  /** The home takes a read request as the hint that no other line of that index is held. */
  private dropRivals(): void {
    const { datapath } = this;
    const { array, buffers, geometry, residentAddress } = datapath;
    const sameHome = geometry.sharedAddress(residentAddress).home.eq(buffers.lookup.payload.home);
    buffers.dropRivals.set(1);
    when(array.entry.state.eq("readOnly").and(sameHome), () => datapath.dropResident());
  }

  /** The buffer's line and the resident shared line change places, so a fill needs no free buffer. */
  private fill(): void {
    const { datapath, homeSide } = this;
    const { array, buffers, shape, tracking } = datapath;
    const { found, foundLine } = buffers;
    when(this.residentNeedsWriting, () => this.writeBackResident()).elseWhen(
      found.invalidated.and(homeSide.replaying).not(),
      () => {
        when(this.residentShared, () => datapath.stashResident(0)).otherwise(() =>
          datapath.updateBuffer(BufferState.zero),
        );
        const state = select(
          [
            [found.dirty, "dirty"],
            [found.writable, "clean"],
          ],
          LineState.of("readOnly"),
        );
        array.write.set(1);
        array.newEntry.set({ tag: shape.tag(this.address), state, line: foundLine });
        tracking.fills.set(1);
        this.events.bufferHits.set(this.waited.not());
        when(found.invalidated, () => homeSide.replay());
      },
    );
  }

  private flushPrivate(): void {
    const { flushed, processor } = this.ports;
    when(this.resident.and(this.residentNeedsWriting), () => this.writeBackResident()).otherwise(
      () => {
        flushed.valid.set(1);
        processor.response.done.set(flushed.ready);
      },
    );
  }

  private flushShared(): void {
    const { datapath, resident } = this;
    this.withBuffers(() => {
      datapath.giveUp(resident);
      this.ports.processor.response.done.set(
        resident.and(datapath.residentWritable).implies(datapath.buffers.hasFree),
      );
    });
  }
}
