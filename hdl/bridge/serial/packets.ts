/** Frames and checks packets of bytes. */

import { CRC_BYTES, MOST_REQUEST_BYTES, SLIP } from "../../defs/serial.js";
import {
  all,
  Bool,
  countWidth,
  Enum,
  indexWidth,
  Module,
  mux,
  stateMachine,
  Stream,
  Struct,
  UInt,
  when,
} from "../../lang/index.js";

export const Byte = UInt(8);
export const PacketByte = Struct({ byte: Byte, last: Bool });
export const PacketLength = UInt(countWidth(MOST_REQUEST_BYTES));

const Crc = UInt(8 * CRC_BYTES);
/** The CRC-32 of Ethernet and zlib. The residue is what a packet followed by its own CRC leaves. */
const CRC = { polynomial: 0xedb8_8320, initial: 0xffff_ffff, residue: 0xdebb_20e3 } as const;

function nextCrc(crc: UInt, byte: UInt): UInt {
  return byte
    .toBools()
    .reduce((sum, bit) => sum.shr(1).xor(mux(sum.bit(0).xor(bit), Crc.of(CRC.polynomial), 0)), crc);
}

/** Offers a packet once its CRC has proved right, and drops any other without a word. */
export class PacketReceiver extends Module {
  readonly bytes = this.input(Stream(Byte));
  /** The bytes of a good packet, without the CRC. */
  readonly packet = this.output(Stream(Byte));
  /** How many of them have yet to be taken. */
  readonly remaining = this.output(PacketLength);
  /** Ends the packet, with any bytes that remain. Until then, no new bytes are taken. */
  readonly discard = this.input(Bool);

  private readonly buffer = this.memory(Byte, MOST_REQUEST_BYTES, {
    latency: 1,
    readDuringWrite: "dontCare",
  });
  private readonly length = this.reg(PacketLength, 0);
  private readonly crc = this.reg(Crc, CRC.initial);
  private readonly escaped = this.reg(Bool, 0);
  private readonly holding = this.reg(Bool, 0);
  private readonly unread = this.reg(PacketLength, 0);
  private readonly position = this.reg(UInt(indexWidth(MOST_REQUEST_BYTES)), 0);

  protected build(): void {
    const { bytes, packet, unread, position } = this;
    const next = mux(packet.fire, position.add(1), position).named("next");
    bytes.ready.set(this.holding.not());
    packet.valid.set(unread.ne(0));
    packet.payload.set(this.buffer.read(next));
    this.remaining.set(unread);
    position.set(mux(packet.valid, next, 0));
    when(packet.fire, () => unread.set(unread.sub(1)));
    when(this.discard, () => {
      this.holding.set(0);
      unread.set(0);
    });
    when(bytes.fire, () => this.take(bytes.payload));
  }

  /** A packet that is too long fails its check, because its last bytes are left out. */
  private take(byte: UInt): void {
    const { length, crc, escaped } = this;
    escaped.set(byte.eq(SLIP.escape));
    when(byte.eq(SLIP.end), () => {
      length.set(0);
      crc.set(CRC.initial);
      when(crc.eq(CRC.residue).and(length.gt(CRC_BYTES)), () => {
        this.holding.set(1);
        this.unread.set(length.sub(CRC_BYTES));
      });
    }).elseWhen(byte.ne(SLIP.escape).and(length.ne(MOST_REQUEST_BYTES)), () => {
      const special = mux(byte.eq(SLIP.escapedEnd), Byte.of(SLIP.end), SLIP.escape);
      const meant = mux(escaped, special, byte).named("meant");
      this.buffer.write(length.truncate(this.position.width), meant);
      length.set(length.add(1));
      crc.set(nextCrc(crc, meant));
    });
  }
}

const Part = Enum("PacketPart", ["opening", "body", "check", "closing"]);

/** The opening `end` parts a packet from any noise that came before it. */
export class PacketSender extends Module {
  readonly packet = this.input(Stream(PacketByte));
  readonly bytes = this.output(Stream(Byte));

  private readonly part = this.reg(Part, "opening");
  private readonly crc = this.reg(Crc, CRC.initial);
  private readonly crcBytesSent = this.reg(UInt(indexWidth(CRC_BYTES)), 0);
  private readonly escaped = this.reg(Bool, 0);

  protected build(): void {
    const { packet, bytes, part, crc, crcBytesSent, escaped } = this;
    const inBody = part.eq("body");
    const framing = part.is("opening", "closing");
    const byte = mux(inBody, packet.payload.byte, crc.truncate(8).not()).named("byte");
    const escapes = all(byte.is(SLIP.end, SLIP.escape), framing.not(), escaped.not());
    const special = mux(byte.eq(SLIP.end), Byte.of(SLIP.escapedEnd), SLIP.escapedEscape);
    const plain = mux(escaped, special, mux(escapes, SLIP.escape, byte));
    const sent = bytes.fire.and(escapes.not()).named("sent");

    bytes.valid.set(packet.valid.or(part.is("check", "closing")));
    bytes.payload.set(mux(framing, SLIP.end, plain));
    packet.ready.set(inBody.and(sent));
    when(bytes.fire, () => escaped.set(escapes));
    when(sent, () =>
      stateMachine(part, {
        opening: () => {
          crc.set(CRC.initial);
          part.set("body");
        },
        body: () => {
          crc.set(nextCrc(crc, byte));
          when(packet.payload.last, () => part.set("check"));
        },
        check: () => {
          crc.set(crc.shr(8));
          crcBytesSent.set(crcBytesSent.add(1));
          when(crcBytesSent.eq(CRC_BYTES - 1), () => part.set("closing"));
        },
        closing: () => part.set("opening"),
      }),
    );
  }
}
