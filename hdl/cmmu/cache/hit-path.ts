/** The one cycle of a hit. */

import type { AddressSpaceParameters } from "../../defs/address-space.js";
import { DataRequest, DataResponse, TrapType } from "../../defs/processor-ports.js";
import { TRAP } from "../../defs/traps.js";
import { all, any, assert, Bool, Module, mux, Valid } from "../../lang/index.js";
import { allClear } from "../../lib/comparisons.js";
import { decide } from "../../lib/table.js";
import { Geometry } from "../geometry.js";
import { CACHE_TABLE } from "../protocol/cache-table.js";
import { Flavour, perform } from "./access.js";
import { ArrayWrite, NO_CHANGE } from "./data-array.js";
import {
  ArrayState,
  CacheInput,
  fromArrayState,
  PENDING_STATES,
  toArrayState,
} from "./line-state.js";

/** The payload, which comes late, is false for a `compareSwap` that finds another value. */
export const WriteThrough = Valid(Bool);

/**
 * It ends an access that hits, or that is illegal. Of any other it says only that it `missed`, and
 * changes nothing. Private lines follow the same rows of the table as shared ones.
 */
export class HitPath extends Module<AddressSpaceParameters> {
  private readonly geometry = new Geometry(this.params);

  readonly request = this.input(Valid(DataRequest));
  readonly flavour = this.input(Flavour);
  readonly trapsEnabled = this.input(Bool);
  readonly response = this.output(DataResponse);

  /** No command has the array. */
  readonly enabled = this.input(Bool);
  readonly found = this.input(Valid(ArrayState));
  readonly line = this.input(this.geometry.line.Shared);
  readonly write = this.output(ArrayWrite);
  /** The line after the access. Unless `enabled`, it is `line`. */
  readonly newLine = this.output(this.geometry.line.Shared);
  /** The line is an uncached fill, so a store goes to private memory, which may not be ready. */
  readonly uncached = this.input(Bool);
  readonly writeThrough = this.output(WriteThrough);
  readonly memoryReady = this.input(Bool);

  /** A load or store has its line, though it may find the word empty or full. */
  readonly hit = this.output(Bool);
  readonly missed = this.output(Bool);

  protected build(): void {
    const { geometry, flavour, found, uncached } = this;
    const { address } = this.request.payload;
    const active = this.request.valid.and(this.enabled).named("active");
    const isHint = flavour.prefetch.or(flavour.flush).named("isHint");
    const inShared = geometry.isInSharedMemory(address).named("inShared");
    const inPrivate = geometry.isInPrivateMemory(address).named("inPrivate");
    const mapped = inShared.or(inPrivate.and(flavour.synchronising.or(flavour.prefetch).not()));
    const allowed = flavour.legal.and(mapped).named("allowed");
    const ignored = flavour.legal.and(isHint).named("ignored");
    const looksUp = all(active, allowed, flavour.flush.not()).named("looksUp");

    const { does, next } = decide(CACHE_TABLE, {
      only: { inputs: ["load", "store"], actions: ["hit"] },
      impossible: PENDING_STATES,
      state: fromArrayState(found.payload),
      input: mux(flavour.exclusive, CacheInput.of("store"), "load"),
      conditions: { deferred: Bool.of(0) },
      happens: looksUp,
    });
    const present = all(looksUp, found.valid, does.hit).named("present");
    const outcome = perform(geometry.line, this.request.payload, flavour, this.line, this.enabled);
    const { data, oddData, full, traps, mismatch } = outcome;
    const waits = all(uncached, flavour.exclusive, this.memoryReady.not()).named("waits");

    this.hit.set(present.and(flavour.prefetch.not()));
    const writes = allClear(mismatch, all(this.hit, flavour.exclusive, traps.not())).named(
      "writes",
    );
    this.missed.set(all(active, allowed, present.not()));
    this.newLine.set(outcome.line);
    this.writeThrough.set({ valid: uncached.and(flavour.exclusive), payload: allClear(mismatch) });
    this.write.set({
      valid: writes.and(uncached.not()),
      payload: NO_CHANGE.with({ state: toArrayState(next), line: 1 }),
    });
    const refused = active.and(allowed.not()).named("refused");
    this.response.set({
      done: any(present.and(traps.or(waits).not()), refused.and(ignored)),
      fault: any(present.and(traps), refused.and(ignored.not())),
      trap: mux(allowed, TrapType.of(TRAP.fullEmpty), TRAP.dataAccess),
      data,
      oddData,
      full,
      conditionValid: flavour.synchronising,
    });
    assert(
      all(active, inShared, isHint.not()).implies(this.trapsEnabled),
      "shared memory was accessed with traps disabled",
    );
  }
}
