/** One channel of the coherence protocol, from the sender in this node to the receiver in any. */

import { NODE_BITS } from "../../defs/address-map.js";
import type { AddressKeys } from "../../defs/address-space.js";
import { wordsOf } from "../../defs/line.js";
import { Flit, Header } from "../../defs/network.js";
import type { ChannelName } from "../../defs/network.js";
import type { Needs } from "../../defs/parameters.js";
import {
  Bool,
  choose,
  indexWidth,
  Module,
  mux,
  Stream,
  switchOn,
  UInt,
  when,
} from "../../lang/index.js";
import { Geometry } from "../geometry.js";
import { Age, carriesData, PACKETS, Opcode } from "../protocol/packets.js";
import { AddressFlit, longPacketFlits, SHORT_PACKET_FLITS } from "./packet-format.js";

/**
 * A packet for this node passes straight from `send` to `receive`. Any other is sent flit by flit,
 * and must stay on `send` until the last has gone. One arriving packet is held at a time.
 */
export class ProtocolChannel extends Module<{
  machine: Needs<AddressKeys>;
  channel: ChannelName;
}> {
  private readonly geometry = new Geometry(this.params.machine);
  private readonly long = Object.values(PACKETS).some(
    ({ channel, data }) => data && channel === this.params.channel,
  );
  private readonly flits = this.long ? longPacketFlits(this.geometry.line) : SHORT_PACKET_FLITS;
  private readonly AddressFlit = AddressFlit(this.geometry.line);

  readonly node = this.input(this.geometry.NodeId);
  readonly send = this.input(Stream(this.geometry.Packet));
  readonly receive = this.output(Stream(this.geometry.Packet));
  readonly outgoing = this.output(Stream(Flit));
  /** Its `ready` comes from a register. */
  readonly incoming = this.input(Stream(Flit));

  private readonly flitsSent = this.reg(UInt(indexWidth(this.flits)), 0);
  private readonly flitsReceived = this.reg(UInt(indexWidth(this.flits)), 0);
  private readonly arrived = this.reg(Bool, 0);
  private readonly packet = this.reg(this.geometry.Packet, this.geometry.Packet.zero);
  /** A packet from this node is next: it is on offer already, or has let one from the network pass. */
  private readonly localNext = this.reg(Bool, 0);

  protected build(): void {
    const { send, receive, outgoing, arrived, localNext } = this;
    const isLocal = send.payload.head.node.eq(this.node).named("isLocal");
    const loops = send.valid.and(isLocal).named("loops");
    // Registers alone choose, because the choice steers a whole line.
    const remote = arrived.and(localNext.not()).named("remote");
    receive.valid.set(arrived.or(loops));
    receive.payload.set(mux(remote, this.packet, send.payload));
    outgoing.valid.set(send.valid.and(isLocal.not()));
    send.ready.set(
      mux(isLocal, receive.ready.and(remote.not()), outgoing.ready.and(outgoing.payload.last)),
    );
    localNext.set(loops.and(remote.eq(receive.ready)));
    when(remote.and(receive.ready), () => arrived.set(0));
    this.serialise();
    this.assemble();
  }

  private serialise(): void {
    const { head, contents } = this.send.payload;
    const header = Header.of({
      major: head.opcode.asUInt().extend(Header.zero.major.width),
      minor: 0,
      source: this.node.extend(NODE_BITS),
      destination: head.node.extend(NODE_BITS),
    });
    const hasData = carriesData(head.opcode, this.params.channel).named("hasData");
    const { line, detail } = this.AddressFlit.zero;
    const address = this.AddressFlit.of({
      line: head.line.extend(line.width),
      detail: mux(hasData, contents.empty.extend(detail.width), head.age.extend(detail.width)),
    });
    const words = [header.asUInt(), address.asUInt(), ...wordsOf(contents.data)].slice(
      0,
      this.flits,
    );
    const last = mux(
      hasData,
      this.flitsSent.eq(this.flits - 1),
      this.flitsSent.eq(SHORT_PACKET_FLITS - 1),
    );
    this.outgoing.payload.set({ last, data: choose(this.flitsSent, words) });
    when(this.outgoing.fire, () => this.flitsSent.set(mux(last, 0, this.flitsSent.add(1))));
  }

  private assemble(): void {
    const { incoming, packet, flitsReceived, geometry } = this;
    const { last, data } = incoming.payload;
    incoming.ready.set(this.arrived.not());
    when(incoming.fire, () => {
      flitsReceived.set(mux(last, 0, flitsReceived.add(1)));
      this.arrived.set(last);
      const [header, address] = [Header.fromBits(data), this.AddressFlit.fromBits(data)];
      const position = switchOn(flitsReceived)
        .is(0, () => {
          packet.head.opcode.set(Opcode.fromBits(header.major.truncate(Opcode.width)));
          packet.head.node.set(header.source.truncate(geometry.NodeId.width));
        })
        .is(1, () => {
          packet.head.line.set(address.line.truncate(geometry.Line.width));
          packet.head.age.set(address.detail.truncate(Age.width));
          packet.contents.empty.set(address.detail.truncate(geometry.line.words));
        });
      if (this.long) {
        wordsOf(packet.contents.data).forEach((word, i) =>
          position.is(SHORT_PACKET_FLITS + i, () => word.set(data)),
        );
      }
    });
  }
}
