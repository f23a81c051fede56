/** Sends the requests of the transaction buffers. */

import type { AddressKeys } from "../../defs/address-space.js";
import { NodeNumber } from "../../defs/host.js";
import type { Needs } from "../../defs/parameters.js";
import { Bool, Module, mux, Stream, Struct, UInt, Valid, when } from "../../lang/index.js";
import { below } from "../../lib/comparisons.js";
import { fromOneHot, gate, roundRobin } from "../../lib/index.js";
import { Geometry, type PacketHead, type SharedAddress } from "../geometry.js";
import { Age, Opcode, RESERVING_AGE } from "../protocol/packets.js";
import { RetryPacer } from "./retry-pacer.js";

/** A request that has no other to overtake leaves in the next cycle. The rest take turns. */
export class RequestSender extends Module<Needs<AddressKeys | "cmmu.transactionBuffers">> {
  private readonly geometry = new Geometry(this.params);
  private readonly size = this.params.cmmu.transactionBuffers;
  private readonly BufferSet = UInt(this.size);
  private readonly Request = Struct({
    address: this.geometry.SharedAddress,
    write: Bool,
    age: Age,
  });

  readonly node = this.input(NodeNumber);
  /** The buffer of `request`. */
  readonly buffer = this.input(this.BufferSet);
  readonly request = this.input(Valid(this.Request));
  readonly requests = this.output(Stream(this.geometry.PacketHead));

  private readonly pacer = this.instance(RetryPacer, { nodes: this.params.nodes });
  private readonly waiting = this.memory(this.Request, this.size, { latency: 0, contents: [] });
  private readonly unsent = this.reg(this.BufferSet, 0);
  private readonly sending = this.reg(Bool, 0);
  private readonly head = this.reg(this.geometry.PacketHead, this.geometry.PacketHead.zero);

  protected build(): void {
    const { unsent, sending, pacer, requests } = this;
    const { valid, payload } = this.request;
    const paced = below(payload.age, RESERVING_AGE).not().named("paced");
    const idle = unsent.eq(0).and(sending.not()).named("idle");
    const direct = idle.and(paced.not()).named("direct");
    const due = gate(unsent, sending.or(pacer.resting).not()).named("due");
    const next = roundRobin(due, due.orReduce()).named("next");
    pacer.node.set(this.node);
    pacer.refused.set(valid.and(paced));

    when(valid, () => this.waiting.write(fromOneHot(this.buffer), payload));
    unsent.set(unsent.and(next.not()).or(gate(this.buffer, valid.and(direct.not()))));
    when(sending, () => sending.set(requests.ready.not())).otherwise(() => {
      sending.set(due.orReduce().or(valid.and(direct)));
      this.head.set(this.headOf(mux(idle, payload, this.waiting.read(fromOneHot(next)))));
    });
    requests.valid.set(sending);
    requests.payload.set(this.head);
  }

  private headOf(request: { address: SharedAddress; write: Bool; age: UInt }): PacketHead {
    const { address, write, age } = request;
    const opcode = mux(write, Opcode.of("write"), "read");
    return this.geometry.PacketHead.of({ opcode, node: address.home, line: address.line, age });
  }
}
