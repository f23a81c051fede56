/** The data cache's storage, and the moves of lines that its three sides share. */

import type { AddressKeys } from "../../defs/address-space.js";
import type { MemoryPort } from "../../defs/memory-port.js";
import type { Needs } from "../../defs/parameters.js";
import { Word } from "../../defs/processor-ports.js";
import type { DataRequest } from "../../defs/processor-ports.js";
import { instance, reg, select, when } from "../../lang/index.js";
import type { Bool, Like, UInt } from "../../lang/index.js";
import { same } from "../../lib/comparisons.js";
import { Geometry } from "../geometry.js";
import type { SharedAddress } from "../geometry.js";
import { BufferState } from "./buffer-state.js";
import type { Search } from "./buffer-state.js";
import { CacheShape, DataArray } from "./data-array.js";
import { TrackingVectors } from "./tracking-vectors.js";
import { TransactionBuffers } from "./transaction-buffers.js";

export type DataCacheParameters = Needs<
  | AddressKeys
  | "cache.dataKiB"
  | "cmmu.transactionBuffers"
  | "cpu.contexts"
  | "directory.scheme"
  | "memory.latency"
>;

/** Every input has a default, under which nothing changes. */
export class Datapath {
  readonly geometry: Geometry;
  readonly shape: CacheShape;
  readonly array: DataArray;
  readonly buffers: TransactionBuffers;
  readonly tracking: TrackingVectors;
  /** The address of the line in the array's entry, and whether that line is read-write. */
  readonly residentAddress: UInt;
  readonly residentWritable: Bool;
  readonly residentShared: Bool;
  /** It is private, and newer than memory. */
  readonly residentNeedsWriting: Bool;
  /** During a probe, its address, and whether the entry is that line. */
  readonly probed = reg(Word, 0).named("probed");
  readonly probeHits: Bool;

  constructor(
    readonly machine: DataCacheParameters,
    request: DataRequest,
    private readonly privateMemory: MemoryPort<UInt>,
  ) {
    const geometry = (this.geometry = new Geometry(machine));
    const array = (this.array = instance(DataArray, machine, "array"));
    const buffers = (this.buffers = instance(TransactionBuffers, machine, "buffers"));
    const tracking = (this.tracking = instance(TrackingVectors, machine, "tracking"));
    this.shape = new CacheShape(machine);
    const { tag, state } = array.entry;
    this.residentAddress = this.shape.address(tag, array.index).named("residentAddress");
    this.residentWritable = state.is("clean", "dirty").named("residentWritable");
    this.residentShared = tag.shared.and(state.ne("invalid")).named("residentShared");
    this.residentNeedsWriting = state.eq("dirty").and(tag.shared.not()).named("needsWriting");
    this.probeHits = this.isResident(this.probed).named("probeHits");

    array.write.set(0);
    array.uncachedFill.set(0);
    array.newEntry.state.set("invalid");
    buffers.forAccess.address.set({
      valid: geometry.isShared(request.address),
      payload: geometry.sharedAddress(request.address),
    });
    buffers.update.set({ valid: 0, payload: BufferState.zero });
    buffers.newAddress.set({ valid: 0, payload: this.newAddress() });
    buffers.newLine.set({ valid: 0, payload: array.entry.line });
    buffers.newRequest.set({ valid: 0, payload: 0 });
    buffers.dropConflicts.set(0);

    tracking.context.set(request.context);
    tracking.matching.set(buffers.forAccess.matching);
    tracking.target.set(buffers.accessTarget);
    tracking.liveSet.set(buffers.liveSet);
    tracking.cacheIndex.set(array.index);
    tracking.cacheChanges.set(array.write);
    buffers.protectedSet.set(tracking.protectedSet);
    buffers.lockedSet.set(tracking.lockedSet);
  }

  /** A buffer goes to the line that was searched for, unless the resident one is making way. */
  private newAddress(): SharedAddress {
    const { forAccess, forProbe, probesTurn } = this.buffers;
    const missing = forAccess.address.valid.and(forAccess.found.holds.not());
    return select(
      [
        [probesTurn, forProbe.address.payload],
        [missing, forAccess.address.payload],
      ],
      this.geometry.sharedAddress(this.residentAddress),
    );
  }

  /** Whether the array's entry is the line at `address`. */
  isResident(address: UInt): Bool {
    const { tag, state } = this.array.entry;
    return same(tag.asUInt(), this.shape.tag(address).asUInt(), state.ne("invalid"));
  }

  updateBuffer(state: Like<BufferState>): void {
    this.buffers.update.set({ valid: 1, payload: state });
  }

  /** Gives the line that was searched for a buffer in this state: its own, or a free one. */
  claimBuffer({ found }: Search, state: Like<BufferState>): void {
    this.updateBuffer(state);
    this.buffers.newAddress.valid.set(found.holds.not());
  }

  dropResident(): void {
    this.array.write.set(1);
    this.array.newEntry.state.set("invalid");
  }

  /** The side whose turn it is has put the line on private memory's port. */
  writeBackResident(): void {
    const { request } = this.privateMemory;
    request.valid.set(1);
    this.array.write.set(request.ready);
    this.array.newEntry.state.set("clean");
  }

  /**
   * Gives up the shared line that was searched for, unless it is writable, in the array, and there is
   * no free buffer. If a write is pending, its data goes home as it arrives.
   */
  giveUp({ found }: Search, resident: Bool): void {
    const { hasFree } = this.buffers;
    when(resident.and(this.residentWritable), () => when(hasFree, () => this.evictToBuffer(1)))
      .elseWhen(resident, () => this.dropResident())
      .elseWhen(found.writable, () => this.updateBuffer(found.with({ invalidated: 1 })))
      .elseWhen(found.holds.and(found.invalidated.not()), () =>
        this.updateBuffer(BufferState.zero),
      );
  }

  /** Moves the array's shared line to a buffer, where it stays usable unless it is `leaving`. */
  evictToBuffer(leaving: Like<Bool>): void {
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
