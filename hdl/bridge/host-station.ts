/** A node's place on the host ring, which is apart from the network so that no traffic can block it. */

import { HostEvent, HostPort, NodeNumber } from "../defs/host.js";
import { Bool, Module, Struct, Valid, when } from "../lang/index.js";
import type { ValueOf } from "../lang/index.js";

export const RingSlot = Valid(Struct({ node: NodeNumber, event: HostEvent }));
export type RingSlot = ValueOf<typeof RingSlot>;

/**
 * An event goes once round the ring, past the bridge, and its sender takes it off. A station has
 * one event on the ring at a time, so there is always a free slot for it.
 */
export class HostStation extends Module {
  readonly node = this.input(NodeNumber);
  readonly host = this.input(HostPort);
  /** Reported once. */
  readonly errorMode = this.input(Bool);
  /** The whole ring stands still while the bridge is busy. */
  readonly advance = this.input(Bool);
  readonly upstream = this.input(RingSlot);
  readonly downstream = this.output(RingSlot);

  private readonly slot = this.reg(RingSlot, RingSlot.zero);
  private readonly outstanding = this.reg(Bool, 0);
  private readonly errorReported = this.reg(Bool, 0);

  protected build(): void {
    const { upstream, slot, outstanding, node } = this;
    const { event, idle } = this.host;
    const returning = upstream.valid.and(upstream.payload.node.eq(node)).named("returning");
    const maySend = returning.or(outstanding.or(upstream.valid).not()).named("maySend");
    const error = this.errorMode.and(this.errorReported.not()).named("error");

    event.ready.set(this.advance.and(maySend).and(error.not()));
    idle.set(outstanding.not());
    this.downstream.set(slot);

    when(this.advance, () => {
      slot.set(upstream);
      when(maySend, () => {
        const sending = event.valid.or(error);
        slot.valid.set(sending);
        // An idle ring keeps still, which saves power and a simulator's time.
        when(sending, () => slot.payload.set({ node, event: event.payload }));
        outstanding.set(sending);
        when(error, () => {
          slot.payload.event.set({ kind: "errorMode", data: 0 });
          this.errorReported.set(1);
        });
      });
    });
  }
}
