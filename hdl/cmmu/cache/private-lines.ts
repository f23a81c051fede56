/** What a command does to private lines, and to private memory. */

import type { AddressSpaceParameters } from "../../defs/address-space.js";
import { Word } from "../../defs/processor-ports.js";
import { all, any, Bool, Module, mux, Stream, Struct, Valid, when } from "../../lang/index.js";
import { gate } from "../../lib/index.js";
import { Geometry } from "../geometry.js";
import { Command } from "./command.js";
import { ArrayWrite, NO_CHANGE, Place } from "./data-array.js";
import { WriteThrough } from "./hit-path.js";
import { ArrayState } from "./line-state.js";

export const PrivateOutcome = Struct({
  /** A miss has asked memory for its line, or has it in the array. */
  fetched: Bool,
  filled: Bool,
  flushed: Bool,
  /** Memory has taken DMA's read or write. */
  transferred: Bool,
});

/**
 * A dirty line is written back before anything else is done with it or with its place. That includes
 * the place of a shared miss. A private miss then reads memory, and at a later turn takes the answer.
 * If its place still holds a shared line, which could not make way, the fill is uncached and serves
 * one access. So private memory is served whatever the network does.
 */
export class PrivateLines extends Module<AddressSpaceParameters> {
  private readonly geometry = new Geometry(this.params);

  /** Valid if it has the array. */
  readonly command = this.input(Valid(Command));
  readonly outcome = this.output(PrivateOutcome);
  readonly place = this.input(Place);
  readonly line = this.input(this.geometry.line.Data);
  readonly write = this.output(ArrayWrite);
  /** The place shows an uncached fill, and the access to it is a store. */
  readonly uncached = this.input(Bool);
  readonly writeThrough = this.input(WriteThrough);

  readonly port = this.output(this.geometry.PrivatePort);
  /** The processor's read is under way. */
  readonly fetching = this.output(Bool);
  readonly dmaWords = this.input(this.geometry.line.WordSet);
  readonly dmaData = this.input(this.geometry.line.Data);
  readonly dmaRead = this.output(Valid(this.geometry.line.Data));
  /** The address of a `flush`, once memory has that line's latest data. */
  readonly flushes = this.output(Stream(Word));

  private readonly awaiting = this.reg(Bool, 0);

  protected build(): void {
    const { geometry, place, outcome, awaiting, flushes, uncached, writeThrough } = this;
    const { request, response } = this.port;
    const { valid, payload } = this.command;
    const { operation, address } = payload;
    const isPrivate = valid.and(geometry.isShared(address).not()).named("isPrivate");
    const misses = valid.and(operation.is("readMiss", "writeMiss")).named("misses");
    const dmaWrites = valid.and(operation.eq("dmaWrite")).named("dmaWrites");
    const holdsShared = geometry
      .isShared(place.address)
      .and(place.state.ne("absent"))
      .named("holdsShared");
    const dirty = place.state
      .eq("dirty")
      .and(geometry.isShared(place.address).not())
      .named("dirty");

    const evicts = misses.and(dirty).named("evicts");
    const replaced = dmaWrites.and(this.dmaWords.andReduce());
    const cleans = all(isPrivate, place.resident, dirty, replaced.not()).named("cleans");
    const writesBack = evicts.or(cleans).named("writesBack");
    const fetches = all(misses, isPrivate, dirty.or(awaiting).not()).named("fetches");
    const transfers = all(
      isPrivate,
      operation.is("dmaRead", "dmaWrite", "clear"),
      cleans.not(),
    ).named("transfers");

    const fromDma = dmaWrites.and(cleans.not()).named("fromDma");
    request.valid.set(any(writesBack, fetches, transfers, writeThrough.valid));
    request.payload.set({
      write: any(writesBack, dmaWrites, uncached),
      line: geometry.privateLine(mux(evicts.or(uncached), place.address, address)),
      only: {
        valid: fromDma.or(uncached.and(writeThrough.payload.not())),
        payload: gate(this.dmaWords, dmaWrites),
      },
      contents: mux(fromDma, this.dmaData, this.line),
    });
    response.ready.set(awaiting.implies(misses));
    this.dmaRead.set({ valid: response.valid.and(awaiting.not()), payload: response.payload });
    flushes.valid.set(all(isPrivate, operation.eq("flush"), cleans.not()));
    flushes.payload.set(address);

    outcome.set({
      fetched: fetches.and(request.ready),
      filled: all(misses, awaiting, response.valid),
      flushed: flushes.fire,
      transferred: transfers.and(request.ready),
    });
    when(outcome.fetched, () => awaiting.set(1));
    when(outcome.filled, () => awaiting.set(0));
    this.fetching.set(awaiting);

    const clears = operation.eq("clear");
    const drops = transfers.and(clears.or(dmaWrites.and(place.resident))).named("drops");
    this.write.set({
      valid: outcome.filled.or(writesBack.or(drops).and(request.ready)),
      payload: NO_CHANGE.with({
        state: mux(transfers, ArrayState.of("absent"), "clean"),
        line: awaiting,
        uncached: awaiting.and(holdsShared),
        everyWay: clears.and(transfers),
      }),
    });
  }
}
