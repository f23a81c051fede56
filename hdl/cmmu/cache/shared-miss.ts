/** The steps that bring a shared line to the processor. */

import type { DataPort } from "../../defs/processor-ports.js";
import { all, any, Bool, reg, select, when } from "../../lang/index.js";
import type { UInt } from "../../lang/index.js";
import { schemeOf } from "../directory/schemes/index.js";
import type { Flavour } from "./access.js";
import { BufferState } from "./buffer-state.js";
import { LineState } from "./data-array.js";
import type { Datapath } from "./datapath.js";
import type { AccessEvents } from "./events.js";
import type { HomeSide } from "./home-side.js";

export interface SharedMissPorts {
  readonly node: UInt;
  readonly processor: DataPort;
  readonly flavour: Flavour;
  /** The array has the line, but read-only. */
  readonly resident: Bool;
  readonly mayRequest: Bool;
  readonly events: AccessEvents;
  /** It raises this when the line moves to the array. */
  readonly keepsArray: Bool;
}

/** It asks for the line, and either stalls or lets the context switch, until a buffer has it. */
export class SharedMiss {
  /** If the step faults, it is to switch context and not for an interrupt. */
  readonly switches: Bool;

  private readonly remote: Bool;
  private readonly usable: Bool;
  private readonly requests: Bool;
  private readonly awaited: Bool;
  private readonly stalls: Bool;
  /** The held access has had to wait for its line. */
  private readonly waited = reg(Bool, 0).named("waited");

  constructor(
    private readonly datapath: Datapath,
    private readonly homeSide: HomeSide,
    private readonly ports: SharedMissPorts,
  ) {
    const { buffers, tracking } = datapath;
    const { flavour, processor } = ports;
    const { found, address } = buffers.forAccess;
    this.remote = address.payload.home.ne(ports.node).named("remote");
    this.usable = found.holds.and(flavour.exclusive.implies(found.writable)).named("usable");
    this.requests = all(
      this.usable.not(),
      found.pending.not(),
      found.holds.or(buffers.hasSpare),
      ports.mayRequest,
      buffers.conflictsPinned.implies(flavour.exclusive),
    ).named("startsRequest");
    this.awaited = this.requests.or(found.pending).named("awaited");
    this.stalls = any(
      processor.request.payload.maySwitch.not(),
      flavour.holds,
      this.remote.not(),
      tracking.thrashing,
    ).named("stalls");
    this.switches = this.awaited.and(this.stalls.not()).named("switches");

    const { done, fault } = processor.response;
    when(done.or(fault), () => this.waited.set(0));
  }

  /** For a cycle in which the processor has the buffers. */
  step(): void {
    const { remote, usable, requests, awaited, stalls, switches } = this;
    const { flavour, events } = this.ports;
    const { tracking } = this.datapath;
    const { response, interruptWaiting, trapsEnabled } = this.ports.processor;
    when(requests, () => {
      this.request();
      events.localMisses.set(remote.not());
      events.remoteMisses.set(remote);
    });
    when(flavour.prefetch, () => response.done.set(1))
      .elseWhen(usable, () => this.fill())
      .otherwise(() => {
        const ends = switches.or(interruptWaiting.and(trapsEnabled)).named("givesUp");
        this.waited.set(ends.not());
        tracking.missed.set(awaited);
        tracking.stalls.set(stalls);
        response.fault.set(ends);
      });
  }

  /** A read-only copy is given up first, so that no line is ever in two places. */
  private request(): void {
    const { datapath } = this;
    const { buffers } = datapath;
    const { exclusive } = this.ports.flavour;
    const owesAck = buffers.forAccess.found.invalidated;
    datapath.claimBuffer(
      buffers.forAccess,
      BufferState.zero.with({ pending: 1, writable: exclusive, owesAck }),
    );
    buffers.newRequest.valid.set(1);
    when(this.ports.resident, () => datapath.dropResident());
    if (schemeOf(datapath.machine).cacheDropsConflicts === true) {
      when(exclusive.not(), () => this.dropConflicts());
    }
  }

  /** The home takes a read request as the hint that no other line of that index is held. */
  private dropConflicts(): void {
    const { datapath } = this;
    const { array, buffers, geometry, residentAddress } = datapath;
    const { home } = buffers.forAccess.address.payload;
    const sameHome = geometry.sharedAddress(residentAddress).home.eq(home);
    buffers.dropConflicts.set(1);
    when(array.entry.state.eq("readOnly").and(sameHome), () => datapath.dropResident());
  }

  /** The buffer's line and the resident shared line change places, so a fill needs no free buffer. */
  private fill(): void {
    const { datapath, homeSide } = this;
    const { array, buffers, tracking } = datapath;
    const { dirty, writable, invalidated } = buffers.forAccess.found;
    const state = select(
      [
        [dirty, "dirty"],
        [writable, "clean"],
      ],
      LineState.of("readOnly"),
    );
    when(datapath.residentNeedsWriting, () => datapath.writeBackResident()).elseWhen(
      invalidated.and(homeSide.replaying).not(),
      () => {
        when(datapath.residentShared, () => datapath.evictToBuffer(0)).otherwise(() =>
          datapath.updateBuffer(BufferState.zero),
        );
        array.write.set(1);
        array.newEntry.state.set(state);
        tracking.fills.set(1);
        this.ports.keepsArray.set(1);
        this.ports.events.bufferHits.set(this.waited.not());
        when(invalidated, () => homeSide.replay());
      },
    );
  }
}
