/** What a command does to shared lines: one event of the cache table. */

import { all, any, Bool, lookup, Module, mux, Struct, Valid } from "../../lang/index.js";
import { gate } from "../../lib/index.js";
import { decide } from "../../lib/table.js";
import { Geometry } from "../geometry.js";
import { CACHE_TABLE } from "../protocol/cache-table.js";
import { type BufferParameters, BufferPort } from "./buffer-port.js";
import { Command, hasArray, Operation, Turn } from "./command.js";
import { ArrayWrite, NO_CHANGE, Place } from "./data-array.js";
import { CacheInput, fromArrayState, isPending, LineState, toArrayState } from "./line-state.js";

export const CoherenceOutcome = Struct({
  /** The line's state before the command. */
  absent: Bool,
  wasPending: Bool,
  /** A line in the array has a buffer to leave by. */
  hasRoom: Bool,
  requested: Bool,
  /** Afterwards the line waits for a grant. */
  pending: Bool,
  /** A buffer has the line in a state that the miss can use, and it has moved to the array. */
  usable: Bool,
  filled: Bool,
  /** A grant has brought its data. */
  accepted: Bool,
});

const PACKETS = ["invalidateRead", "invalidateWrite", "readData", "writeData", "busy"] as const;

/**
 * A line is in the array or in a buffer, never both. One that is pending, surrendered or owes an ACK
 * is in a buffer, so a row may need a free one. If it cannot have that, nothing happens.
 *
 * The event is for the command's own line. But a private miss needs its place, and then it is for the
 * shared line that is there: that moves to a spare buffer, or else is evicted.
 */
export class Coherence extends Module<BufferParameters> {
  private readonly geometry = new Geometry(this.params);

  readonly turn = this.input(Turn);
  readonly command = this.input(Command);
  readonly outcome = this.output(CoherenceOutcome);
  readonly place = this.input(Place);
  readonly write = this.output(ArrayWrite);
  readonly buffers = this.output(BufferPort(this.params));

  /** The processor may send requests. */
  readonly mayRequest = this.input(Bool);
  /** The private miss has asked memory, so its place will not be cleared now. */
  readonly fetching = this.input(Bool);
  readonly replay = this.output(Valid(Command));
  readonly mayReplay = this.input(Bool);

  private readonly address = this.command.address;
  private readonly isShared = this.geometry.isShared(this.address);
  private readonly isMiss = this.command.operation.is("readMiss", "writeMiss");
  private readonly placeIsShared = this.geometry.isShared(this.place.address);
  private readonly holdsShared = this.placeIsShared.and(this.place.state.ne("absent"));
  private readonly makesWay = all(
    this.turn.processor,
    this.isMiss,
    this.holdsShared,
    this.isShared.or(this.fetching).not(),
  );
  private readonly inArray = all(hasArray(this.turn), this.isShared, this.place.resident).or(
    this.makesWay,
  );

  protected build(): void {
    const { turn, place, buffers, outcome, isShared, makesWay, inArray } = this;
    const { found, hasSpare, hasFree } = buffers;
    const own = turn.asUInt().orReduce().and(isShared).named("own");
    buffers.search.set({ valid: own, payload: this.geometry.sharedAddress(this.address) });

    const inPlace = gate(fromArrayState(place.state).asUInt(), inArray);
    const state = LineState.fromBits(inPlace.or(found.payload.state.asUInt())).named("state");
    const { deferred } = found.payload;
    const applied = this.wire(Bool).named("applied");
    const { does, next } = decide(CACHE_TABLE, {
      only: {
        inputs: ["readMiss", "writeMiss", "evict", ...PACKETS],
        actions: ["fill", "request", "accept", "surrender", "acknowledge"],
      },
      state,
      input: this.tableInput(),
      conditions: { deferred },
      happens: applied,
    });

    const reads = this.command.operation.is("readMiss", "readPrefetch").named("reads");
    const mayAsk = turn.processor.implies(
      this.mayRequest.and(reads.implies(buffers.conflictsPinned.not())),
    );
    const canRequest = mayAsk.and(found.valid.or(hasSpare)).named("canRequest");
    const hasRoom = inArray.implies(hasFree).named("hasRoom");
    const goesAhead = does.request.implies(canRequest).named("goesAhead");
    const demotes = makesWay.and(hasSpare).named("demotes");
    applied.set(all(own.or(makesWay), demotes.not(), hasRoom, goesAhead));
    const mayFill = all(
      turn.processor,
      this.isMiss,
      found.valid,
      buffers.readable,
      place.state.eq("dirty").implies(this.placeIsShared),
      deferred.implies(this.mayReplay),
    ).named("mayFill");
    const requested = all(own, does.request, canRequest).named("requested");
    const filled = does.fill.and(mayFill).named("filled");
    outcome.set({
      absent: inArray.or(found.valid).not(),
      wasPending: isPending(found.payload.state),
      hasRoom,
      requested,
      pending: isPending(next).and(goesAhead),
      usable: does.fill,
      filled,
      accepted: turn.grant.and(does.accept),
    });

    // The line in the place changes with the one that fills it, so a fill needs no free buffer.
    const swaps = filled.or(demotes).named("swaps");
    const needsBuffer = any(isPending(next), does.surrender, does.acknowledge).named("needsBuffer");
    const displaced = mux(this.holdsShared, fromArrayState(place.state), "absent");
    const takesPlace = found.valid.or(isShared.not()).named("takesPlace");
    buffers.update.set({
      valid: demotes.or(applied.and(found.valid.or(needsBuffer))),
      payload: {
        state: mux(swaps, displaced, next),
        deferred: swaps.not().and(does.surrender.or(deferred.and(does.request.not()))),
        owesAck: does.acknowledge,
      },
    });
    // A free buffer may take any address and line, so these need not wait for the table.
    const claims = own.or(makesWay).and(found.valid.not()).named("claims");
    buffers.newAddress.set({
      valid: claims.or(filled),
      payload: this.geometry.sharedAddress(mux(takesPlace, place.address, this.address)),
    });
    buffers.takesLine.set(any(claims, filled, outcome.accepted));
    buffers.request.set(requested);
    buffers.dropConflicts.set(requested.and(turn.processor).and(reads));

    const dropsConflict = buffers.dropConflicts.and(place.conflicts);
    const leaves = any(demotes, needsBuffer, dropsConflict).named("leaves");
    this.write.set({
      valid: any(swaps, applied.and(inArray), dropsConflict),
      payload: NO_CHANGE.with({
        state: mux(leaves, "absent", toArrayState(next)),
        line: found.valid,
      }),
    });
    this.replay.set({
      valid: filled.and(deferred),
      payload: {
        operation: mux(
          found.payload.state.eq("readOnly"),
          Operation.of("invalidateRead"),
          "invalidateWrite",
        ),
        address: this.address,
      },
    });
  }

  private tableInput(): CacheInput {
    const input = lookup(
      this.command.operation,
      CacheInput,
      [
        [["readMiss", "readPrefetch"], "readMiss"],
        [["writeMiss", "writePrefetch"], "writeMiss"],
        ...PACKETS.map((name) => [name, name] as const),
      ],
      "evict",
    );
    return mux(this.isShared, input, "evict").named("input");
  }
}
