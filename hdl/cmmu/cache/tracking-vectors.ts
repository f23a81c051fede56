/** Associative thrashlock: what each context waits for, so that it gets to use its line. */

import type { MachineParameters } from "../../defs/parameters.js";
import { ContextMask, ContextNumber } from "../../defs/processor-ports.js";
import { any, Bool, fromBools, Module, mux, Struct, UInt, when } from "../../lang/index.js";
import { gate } from "../../lib/index.js";
import { CacheShape } from "./data-array.js";

/** A lock outlives an interrupt by at most 2 to this power cycles, in case no retry follows. */
const LOCK_TIMER_BITS = 12;

/**
 * A context that misses points at its buffer, which keeps it from being collected. If the context
 * comes back to find the line gone, it is thrashing, and from then on it stalls instead of
 * switching. A stalled access locks its buffer against invalidation, even across an interrupt.
 */
export class TrackingVectors extends Module<MachineParameters> {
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
  readonly stalls = this.input(Bool);
  readonly hit = this.input(Bool);
  readonly foundEmpty = this.input(Bool);
  readonly thrashing = this.output(Bool);
  readonly startsThrashing = this.output(Bool);

  /** The buffer being looked up or allocated, and whether its data arrives or moves to the cache. */
  readonly target = this.input(this.BufferSet);
  readonly arrives = this.input(Bool);
  readonly fills = this.input(Bool);
  readonly liveSet = this.input(this.BufferSet);
  readonly protectedSet = this.output(this.BufferSet);
  readonly lockedSet = this.output(this.BufferSet);

  readonly cacheIndex = this.input(this.Index);
  readonly cacheChanges = this.input(Bool);
  readonly wake = this.output(ContextMask(this.params.cpu.contexts));

  private readonly vectors = Array.from({ length: this.params.cpu.contexts }, () =>
    this.reg(this.Vector, this.Vector.zero),
  );
  private readonly lockTimer = this.reg(UInt(LOCK_TIMER_BITS), 0);

  protected build(): void {
    const { vectors, target } = this;
    const union = (sets: readonly UInt[]): UInt => sets.reduce((a, b) => a.or(b));
    const isActive = vectors.map((_, i) => this.context.eq(i));
    const pointsAtTarget = vectors.map(({ buffer }) => buffer.and(target).orReduce());
    const lost = vectors.map(({ triedOnce }, i) => triedOnce.and(pointsAtTarget[i].not()));
    const unattended = vectors.map(({ locked }, i) =>
      locked.and(isActive[i].and(this.sharedAccess).not()),
    );
    const changed = vectors.map(({ watching, watched }) =>
      watching.and(this.cacheChanges).and(watched.eq(this.cacheIndex)),
    );

    this.protectedSet.set(union(vectors.map(({ buffer }) => buffer)));
    this.lockedSet.set(union(vectors.map(({ buffer, locked }) => gate(buffer, locked))));
    const wasThrashing = any(...vectors.map(({ thrashWait }, i) => isActive[i].and(thrashWait)));
    this.thrashing.set(wasThrashing.or(any(...lost.map((each, i) => isActive[i].and(each)))));
    this.startsThrashing.set(this.missed.and(this.thrashing).and(wasThrashing.not()));
    this.wake.set(
      fromBools(changed.map((each, i) => each.or(this.arrives.and(pointsAtTarget[i])))),
    );
    this.lockTimer.set(mux(any(...unattended), this.lockTimer.add(1), 0));

    const kept = this.liveSet.and(gate(target, this.fills).not()).named("kept");
    vectors.forEach((vector, i) => {
      vector.buffer.set(vector.buffer.and(kept));
      when(changed[i], () => vector.watching.set(0));
      when(unattended[i].and(this.lockTimer.andReduce()), () => vector.locked.set(0));
      when(isActive[i].and(this.hit), () => {
        vector.set(this.Vector.zero.with({ watching: this.foundEmpty, watched: this.cacheIndex }));
      });
      when(isActive[i].and(this.missed), () => {
        vector.triedOnce.set(1);
        vector.thrashWait.set(this.thrashing);
        vector.locked.set(this.stalls);
        vector.buffer.set(target);
      });
    });
  }
}
