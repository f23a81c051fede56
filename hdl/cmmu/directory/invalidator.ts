/** Sends a home's invalidations. */

import type { AddressKeys } from "../../defs/address-space.js";
import type { Needs } from "../../defs/parameters.js";
import {
  assert,
  Bool,
  connect,
  Module,
  Stream,
  Struct,
  typeOf,
  Valid,
  when,
} from "../../lang/index.js";
import { mapStream, route } from "../../lib/index.js";
import { Geometry } from "../geometry.js";

/**
 * It works apart from the engine, which can therefore take returns while the invalidation channel
 * is blocked. It may be given work only when it is `idle`.
 */
export class Invalidator extends Module<Needs<AddressKeys>> {
  private readonly geometry = new Geometry(this.params);

  readonly idle = this.output(Bool);
  /** One invalidation to send. */
  readonly single = this.input(Valid(this.geometry.PacketHead));
  /** Its payload is instead to go to each node that is about to arrive on `sharers`. */
  readonly drain = this.input(Bool);
  readonly sharers = this.input(Stream(Struct({ node: this.geometry.NodeId, end: Bool })));
  /** The end of a drain, and how many invalidations it sent. */
  readonly drained = this.output(
    Stream(Struct({ line: this.geometry.Line, sent: this.geometry.NodeCount })),
  );
  readonly invalidations = this.output(Stream(this.geometry.PacketHead));

  private readonly sending = this.reg(Bool, 0);
  private readonly head = this.reg(this.geometry.PacketHead, this.geometry.PacketHead.zero);
  private readonly draining = this.reg(Bool, 0);
  private readonly sent = this.reg(this.geometry.NodeCount, 0);

  protected build(): void {
    const { sharers, drained, invalidations, head, sending } = this;
    const [nodes, ends] = route(sharers, sharers.payload.end.asUInt(), 2);
    this.idle.set(sending.or(this.draining).not());
    invalidations.valid.set(sending);
    invalidations.payload.set(head.with({ age: 0 }));
    nodes.ready.set(sending.implies(invalidations.ready));
    const summary = typeOf(drained.payload).of({ line: head.line, sent: this.sent });
    connect(
      drained,
      mapStream(ends, () => summary),
    );

    when(invalidations.fire, () => sending.set(0));
    when(drained.fire, () => this.draining.set(0));
    when(nodes.fire, () => {
      sending.set(1);
      head.node.set(nodes.payload.node);
      this.sent.set(this.sent.add(1));
    });
    when(this.idle, () => {
      sending.set(this.single.valid);
      this.draining.set(this.drain);
      this.sent.set(0);
      head.set(this.single.payload);
    });
    assert(
      this.single.valid.or(this.drain).implies(this.idle),
      "the invalidator was given work while busy",
    );
  }
}
