/** Coherence packets as the other nodes send and receive them. It shares no logic with the CMMU. */

import {
  AddressFlit,
  longPacketFlits,
  SHORT_PACKET_FLITS,
} from "../../../../hdl/cmmu/network/packet-format.js";
import { Opcode, PACKET_NAMES, PACKETS } from "../../../../hdl/cmmu/protocol/packets.js";
import { HOME_SHIFT, SHARED_BASE } from "../../../../hdl/defs/address-map.js";
import { NodeNumber } from "../../../../hdl/defs/host.js";
import { LineShape, type SharedLine, wordsOf } from "../../../../hdl/defs/line.js";
import { Flit, Header, WORD_BITS } from "../../../../hdl/defs/network.js";
import type { Needs } from "../../../../hdl/defs/parameters.js";
import { Word } from "../../../../hdl/defs/processor-ports.js";
import {
  assert,
  Bool,
  cat,
  choose,
  indexWidth,
  Module,
  mux,
  Stream,
  Struct,
  UInt,
  when,
} from "../../../../hdl/lang/index.js";
import type { Type } from "../../../../hdl/lang/index.js";

export type Packet = Struct<{
  opcode: typeof Opcode;
  /** The other node: whoever is not the CMMU under test. */
  node: Type<UInt>;
  /** The line's offset in its home's slice. */
  offset: Type<UInt>;
  /** With data, the line's empty bits. Without, the request's age. */
  detail: Type<UInt>;
  data: Type<UInt>;
}>;

export function Packet(shape: LineShape): Type<Packet> {
  const detail = UInt(AddressFlit(shape).zero.detail.width);
  return Struct({
    opcode: Opcode,
    node: NodeNumber,
    offset: UInt(HOME_SHIFT),
    detail,
    data: shape.Data,
  });
}

export function contentsOf({ detail, data }: Packet, shape: LineShape): SharedLine {
  return shape.Shared.of({ empty: detail.truncate(shape.words), data });
}

export function addressOf(home: UInt, offset: UInt): UInt {
  return cat(home, offset).extend(Word.width).or(SHARED_BASE);
}

function flitsOf(opcode: Opcode, shape: LineShape): UInt {
  const Count = UInt(indexWidth(longPacketFlits(shape) + 1));
  const long = opcode.is(...PACKET_NAMES.filter((name) => PACKETS[name].data));
  return mux(long, Count.of(longPacketFlits(shape)), SHORT_PACKET_FLITS);
}

/** Holds one packet, and sends it to `node`. */
export class PacketSender extends Module<Needs<"cache.lineBytes">> {
  private readonly shape = new LineShape(this.params);

  readonly node = this.input(NodeNumber);
  readonly packets = this.input(Stream(Packet(this.shape)));
  readonly flits = this.output(Stream(Flit));

  private readonly held = this.reg(Packet(this.shape), Packet(this.shape).zero);
  private readonly busy = this.reg(Bool, 0);
  private readonly sent = this.reg(UInt(indexWidth(longPacketFlits(this.shape))), 0);

  protected build(): void {
    const { packets, flits, held, busy, sent, shape } = this;
    const major = held.opcode.asUInt().extend(Header.zero.major.width);
    const header = Header.of({ major, minor: 0, source: held.node, destination: this.node });
    const address = AddressFlit(shape).of({
      line: held.offset.slice(HOME_SHIFT - 1, shape.shift),
      detail: held.detail,
    });
    const last = sent.add(1).eq(flitsOf(held.opcode, shape));
    packets.ready.set(busy.not());
    flits.valid.set(busy);
    flits.payload.set({
      last,
      data: choose(sent, [header.asUInt(), address.asUInt(), ...wordsOf(held.data)]),
    });
    when(flits.fire, () => {
      sent.set(mux(last, 0, sent.add(1)));
      busy.set(last.not());
    });
    when(packets.fire, () => {
      held.set(packets.payload);
      busy.set(1);
    });
  }
}

/** Holds one packet from `node`, whose form it checks. */
export class PacketReceiver extends Module<Needs<"cache.lineBytes">> {
  private readonly shape = new LineShape(this.params);

  readonly node = this.input(NodeNumber);
  readonly flits = this.input(Stream(Flit));
  readonly packets = this.output(Stream(Packet(this.shape)));

  private readonly held = this.reg(Packet(this.shape), Packet(this.shape).zero);
  private readonly whole = this.reg(Bool, 0);
  private readonly received = this.reg(UInt(indexWidth(longPacketFlits(this.shape))), 0);

  protected build(): void {
    const { packets, flits, held, whole, received, shape } = this;
    const { last, data } = flits.payload;
    const [header, address] = [Header.fromBits(data), AddressFlit(shape).fromBits(data)];
    flits.ready.set(whole.not());
    packets.valid.set(whole);
    packets.payload.set(held);
    when(packets.fire, () => whole.set(0));
    when(flits.fire, () => {
      received.set(mux(last, 0, received.add(1)));
      whole.set(last);
      assert(
        last.eq(received.add(1).eq(flitsOf(held.opcode, shape))),
        "a packet has the wrong length",
      );
      when(received.eq(0), () => {
        const plain = header.minor.eq(0).and(header.major.lt(PACKET_NAMES.length));
        assert(plain.and(header.source.eq(this.node)), "a packet has a bad header");
        held.opcode.set(Opcode.fromBits(header.major.truncate(Opcode.width)));
        held.node.set(header.destination);
      })
        .elseWhen(received.eq(1), () => {
          held.offset.set(cat(address.line, UInt(shape.shift).zero));
          held.detail.set(address.detail);
        })
        .otherwise(() => held.data.set(held.data.shl(WORD_BITS).or(data.extend(held.data.width))));
    });
  }
}
