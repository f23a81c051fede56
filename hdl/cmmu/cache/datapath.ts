/** The data cache's storage, and the moves of lines that its three sides share. */

import type { MemoryRequest } from "../../defs/memory-port.js";
import type { MachineParameters } from "../../defs/parameters.js";
import type { DataRequest } from "../../defs/processor-ports.js";
import { instance, when } from "../../lang/index.js";
import type { Bool, Like, Stream, UInt } from "../../lang/index.js";
import { Geometry } from "../geometry.js";
import { CacheShape, DataArray } from "./data-array.js";
import { TrackingVectors } from "./tracking-vectors.js";
import { BufferState, TransactionBuffers } from "./transaction-buffers.js";

/** Every input has a default, under which nothing changes and the processor's line is looked up. */
export class Datapath {
  readonly geometry: Geometry;
  readonly shape: CacheShape;
  readonly array: DataArray;
  readonly buffers: TransactionBuffers;
  readonly tracking: TrackingVectors;
  /** The address of the line in the array's entry, and whether that line is read-write. */
  readonly residentAddress: UInt;
  readonly residentWritable: Bool;

  constructor(
    readonly machine: MachineParameters,
    request: DataRequest,
  ) {
    const geometry = (this.geometry = new Geometry(machine));
    const array = (this.array = instance(DataArray, machine, "array"));
    const buffers = (this.buffers = instance(TransactionBuffers, machine, "buffers"));
    const tracking = (this.tracking = instance(TrackingVectors, machine, "tracking"));
    this.shape = new CacheShape(machine);
    this.residentAddress = this.shape
      .address(array.entry.tag, array.index)
      .named("residentAddress");
    this.residentWritable = array.entry.state.is("clean", "dirty").named("residentWritable");

    array.write.set(0);
    array.overlay.set(0);
    array.newEntry.set(array.entry);
    buffers.lookup.set({
      valid: geometry.isShared(request.address),
      payload: geometry.sharedAddress(request.address),
    });
    buffers.update.set({ valid: 0, payload: buffers.found });
    buffers.newAddress.set({ valid: 0, payload: geometry.sharedAddress(this.residentAddress) });
    buffers.newLine.set({ valid: 0, payload: array.entry.line });
    buffers.newAge.set(0);
    buffers.dropRivals.set(0);

    tracking.context.set(request.context);
    tracking.target.set(buffers.target);
    tracking.liveSet.set(buffers.liveSet);
    tracking.cacheIndex.set(array.index);
    tracking.cacheChanges.set(array.write);
    buffers.protectedSet.set(tracking.protectedSet);
    buffers.lockedSet.set(tracking.lockedSet);
  }

  /** Whether the array's entry is the line at `address`. */
  isResident(address: UInt): Bool {
    const { tag, state } = this.array.entry;
    return state.ne("invalid").and(tag.eq(this.shape.tag(address)));
  }

  updateBuffer(state: Like<BufferState>): void {
    this.buffers.update.set({ valid: 1, payload: state });
  }

  /** Gives the line that was looked up a buffer in this state: its own, or a free one. */
  claimBuffer(state: Like<BufferState>): void {
    this.updateBuffer(state);
    this.buffers.newAddress.set({ valid: 1, payload: this.buffers.lookup.payload });
  }

  dropResident(): void {
    this.array.write.set(1);
    this.array.newEntry.state.set("invalid");
  }

  writeBackResident(request: Stream<MemoryRequest<UInt>>): void {
    request.valid.set(1);
    request.payload.write.set(1);
    request.payload.line.set(this.geometry.privateLine(this.residentAddress));
    this.array.write.set(request.ready);
    this.array.newEntry.state.set("clean");
  }

  /**
   * Gives up the shared line that was looked up, unless it is writable, in the array, and there is
   * no free buffer. If a write is pending, its data goes home as it arrives.
   */
  giveUp(resident: Bool): void {
    const { found, hasFree } = this.buffers;
    when(resident.and(this.residentWritable), () => when(hasFree, () => this.stashResident(1)))
      .elseWhen(resident, () => this.dropResident())
      .elseWhen(found.writable, () => this.updateBuffer(found.with({ invalidated: 1 })))
      .elseWhen(found.holds.and(found.invalidated.not()), () =>
        this.updateBuffer(BufferState.zero),
      );
  }

  /** Moves the array's shared line to a buffer, where it stays usable unless it is `leaving`. */
  stashResident(leaving: Like<Bool>): void {
    const dirty = this.array.entry.state.eq("dirty");
    this.updateBuffer(
      BufferState.zero.with({
        holds: 1,
        writable: this.residentWritable,
        dirty,
        invalidated: leaving,
      }),
    );
    this.buffers.newAddress.valid.set(1);
    this.buffers.newLine.valid.set(1);
    this.dropResident();
  }
}
