/** Associative thrashlock: what each context waits for, so that it gets to use its line. */

import type { Needs } from "../../defs/parameters.js";
import { ContextMask, ContextNumber } from "../../defs/processor-ports.js";
import { any, Bool, fromBools, Module, mux, Struct, UInt, when } from "../../lang/index.js";
import { allClear } from "../../lib/comparisons.js";
import { chooseOneHot, gate } from "../../lib/index.js";
import { CacheShape, type ShapeParameters } from "./shape.js";

export type TrackingParameters = ShapeParameters &
  Needs<"cmmu.transactionBuffers" | "cpu.contexts">;

/** A lock outlives an interrupt by at most 2 to this power cycles, in case no retry follows. */
const LOCK_TIMER_BITS = 12;

/**
 * A context that misses points at its buffer, which keeps it from being collected. If the context
 * comes back to find the line gone, it is thrashing, and from then on it stalls instead of
 * switching. A stalled access locks its buffer against invalidation, even across an interrupt.
 */
export class TrackingVectors extends Module<TrackingParameters> {
  private readonly BufferSet = UInt(this.params.cmmu.transactionBuffers);
  private readonly Index = new CacheShape(this.params).Index;
  private readonly Vector = Struct({
    triedOnce: Bool,
    thrashWait: Bool,
    locked: Bool,
    buffer: this.BufferSet,
    /** After a full/empty fault: a change at this cache index wakes the context. */
    watching: Bool,
    watched: this.Index,
  });

  /** The context of the processor's access, and what becomes of that access. */
  readonly context = this.input(ContextNumber).named("activeContext");
  readonly sharedAccess = this.input(Bool);
  readonly missed = this.input(Bool);
  /** A miss has its request under way. */
  readonly awaited = this.input(Bool);
  readonly stalls = this.input(Bool);
  readonly hit = this.input(Bool);
  readonly foundEmpty = this.input(Bool);
  readonly thrashing = this.output(Bool);
  readonly startsThrashing = this.output(Bool);

  /** The buffer that has the access's line, the one that a miss takes, and whether it moves to the cache. */
  readonly matching = this.input(this.BufferSet);
  readonly target = this.input(this.BufferSet);
  readonly fills = this.input(Bool);
  /** The buffer whose data arrives. */
  readonly arriving = this.input(this.BufferSet);
  readonly liveSet = this.input(this.BufferSet);
  readonly protectedSet = this.output(this.BufferSet);
  readonly lockedSet = this.output(this.BufferSet);

  readonly cacheIndex = this.input(this.Index);
  readonly cacheChanges = this.input(Bool);
  readonly wake = this.output(ContextMask(this.params.cpu.contexts));

  private readonly vectors = Array.from({ length: this.params.cpu.contexts }, () =>
    this.reg(this.Vector, this.Vector.zero),
  );
  /** A change is decided late in its cycle, so it wakes those that watched its index in the next. */
  private readonly changed = this.reg(Bool, 0);
  private readonly watchers = this.reg(ContextMask(this.params.cpu.contexts), 0);
  private readonly lockTimer = this.reg(UInt(LOCK_TIMER_BITS), 0);

  protected build(): void {
    const { vectors, matching } = this;
    const union = (sets: readonly UInt[]): UInt => sets.reduce((a, b) => a.or(b));
    const isActive = vectors.map((_, i) => this.context.eq(i));
    const active = chooseOneHot(fromBools(isActive), vectors);
    const lost = allClear(active.buffer.and(matching), active.triedOnce).named("lost");
    const unattended = vectors.map(({ locked }, i) =>
      locked.and(isActive[i].and(this.sharedAccess).not()),
    );
    const watchers = vectors.map(({ watching, watched }) =>
      watching.and(watched.eq(this.cacheIndex)),
    );
    const alerted = gate(this.watchers, this.changed).named("alerted");
    this.changed.set(this.cacheChanges);
    this.watchers.set(fromBools(watchers));

    this.protectedSet.set(union(vectors.map(({ buffer }) => buffer)));
    this.lockedSet.set(union(vectors.map(({ buffer, locked }) => gate(buffer, locked))));
    this.thrashing.set(active.thrashWait.or(lost));
    this.startsThrashing.set(this.missed.and(this.awaited).and(lost).and(active.thrashWait.not()));
    const served = vectors.map(({ buffer }) => buffer.and(this.arriving).orReduce());
    this.wake.set(alerted.or(fromBools(served)));
    this.lockTimer.set(mux(any(...unattended), this.lockTimer.add(1), 0));

    const kept = this.liveSet.and(gate(matching, this.fills).not()).named("kept");
    vectors.forEach((vector, i) => {
      vector.buffer.set(vector.buffer.and(kept));
      when(alerted.bit(i), () => vector.watching.set(0));
      when(unattended[i].and(this.lockTimer.andReduce()), () => vector.locked.set(0));
      when(isActive[i].and(this.hit), () => {
        vector.set(this.Vector.zero.with({ watching: this.foundEmpty, watched: this.cacheIndex }));
      });
      when(isActive[i].and(this.missed), () => {
        // A lock from an access that was given up could be what keeps this one from asking.
        vector.locked.set(this.awaited.and(this.stalls));
        when(this.awaited, () => {
          vector.triedOnce.set(1);
          vector.thrashWait.set(this.thrashing);
          vector.buffer.set(this.target);
        });
      });
    });
  }
}
