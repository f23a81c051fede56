/** The commands of an access that has missed. */

import type { AddressSpaceParameters } from "../../defs/address-space.js";
import { DataRequest, TrapType } from "../../defs/processor-ports.js";
import { TRAP } from "../../defs/traps.js";
import { all, any, Bool, Module, mux, select, Struct, Valid, when } from "../../lang/index.js";
import { recordOf } from "../../lib/index.js";
import { Geometry } from "../geometry.js";
import { Flavour } from "./access.js";
import { CoherenceOutcome } from "./coherence.js";
import { Command, Operation } from "./command.js";
import { PrivateOutcome } from "./private-lines.js";

export const MISS_EVENTS = ["localMisses", "remoteMisses", "bufferHits"] as const;

/**
 * It repeats one command until the line is in the array, where the access then hits. A prefetch or a
 * flush ends with its command. A shared access may instead end in a trap: to switch context while
 * its line is on the way, or to let an interrupt in.
 */
export class ProcessorSide extends Module<AddressSpaceParameters> {
  private readonly geometry = new Geometry(this.params);

  readonly node = this.input(this.geometry.NodeId);
  readonly request = this.input(Valid(DataRequest));
  readonly flavour = this.input(Flavour);
  readonly missed = this.input(Bool);
  readonly interrupted = this.input(Bool);
  readonly thrashing = this.input(Bool);
  readonly ending = this.output(Struct({ done: Bool, fault: Bool, trap: TrapType }));

  readonly offer = this.output(Valid(Command));
  /** Valid in its turn. */
  readonly command = this.input(Valid(Command));
  readonly shared = this.input(CoherenceOutcome);
  readonly local = this.input(PrivateOutcome);

  /** No buffer has a copy that the access can use, and if so, it does not let its context switch. */
  readonly lacksLine = this.output(Bool);
  readonly stalls = this.output(Bool);
  readonly events = this.output(Struct(recordOf(MISS_EVENTS, () => Bool)));

  private readonly missing = this.reg(Bool, 0);
  /** Its line was not in a buffer at the first try. */
  private readonly waited = this.reg(Bool, 0);

  protected build(): void {
    const { request, flavour, ending, shared, local, offer, geometry } = this;
    const turn = this.command.valid;
    const { operation, address } = this.command.payload;
    const isShared = geometry.isShared(address);
    const remote = geometry.sharedAddress(address).home.ne(this.node).named("remote");
    const prefetch = operation.is("readPrefetch", "writePrefetch");
    const flushed = operation.eq("flush").and(mux(isShared, shared.hasRoom, local.flushed));
    const lacks = all(
      turn,
      isShared,
      operation.is("readMiss", "writeMiss"),
      shared.usable.not(),
    ).named("lacks");

    this.stalls.set(
      any(request.payload.maySwitch.not(), flavour.holds, remote.not(), this.thrashing),
    );
    this.lacksLine.set(lacks);
    const switches = shared.pending.and(this.stalls.not()).named("switches");
    ending.set({
      done: all(request.valid, turn, prefetch.or(flushed)),
      fault: all(request.valid, lacks, switches.or(this.interrupted)),
      trap: mux(this.interrupted, TrapType.of(TRAP.accessAborted), TRAP.remoteMiss),
    });

    const over = any(ending.done, ending.fault, shared.filled, local.filled).named("over");
    offer.valid.set(this.missed.or(all(this.missing, request.valid, over.not())));
    offer.payload.set({ operation: this.operation(), address: request.payload.address });
    this.missing.set(offer.valid);
    when(lacks, () => this.waited.set(1));
    when(this.missing.not(), () => this.waited.set(0));

    const requested = turn.and(shared.requested);
    this.events.set({
      localMisses: requested.and(remote.not()),
      remoteMisses: requested.and(remote),
      bufferHits: shared.filled.and(this.waited.not()),
    });
  }

  private operation(): Command["operation"] {
    const { flush, prefetch, exclusive } = this.flavour;
    return select(
      [
        [flush, "flush"],
        [prefetch, mux(exclusive, Operation.of("writePrefetch"), "readPrefetch")],
        [exclusive, "writeMiss"],
      ],
      Operation.of("readMiss"),
    );
  }
}
