/** The serial protocol's packets, as bytes on the line. */

import { crc32 } from "node:zlib";
import { WORD_BYTES } from "../../hdl/defs/address-map.js";
import { CRC_BYTES, HEADER_BYTES, REQUESTS, SLIP } from "../../hdl/defs/serial.js";
import type { RequestName } from "../../hdl/defs/serial.js";

export interface Request {
  readonly operation: RequestName;
  readonly node?: number;
  readonly address?: number;
  /** How many to read. A write has as many as its data. */
  readonly words?: number;
  readonly data?: Buffer;
}

const ESCAPED = new Map<number, number[]>([
  [SLIP.end, [SLIP.escape, SLIP.escapedEnd]],
  [SLIP.escape, [SLIP.escape, SLIP.escapedEscape]],
]);

export function frame(packet: Buffer): Buffer {
  const crc = Buffer.alloc(CRC_BYTES);
  crc.writeUInt32LE(crc32(packet));
  const escaped = [...packet, ...crc].flatMap((byte) => ESCAPED.get(byte) ?? byte);
  return Buffer.from([SLIP.end, ...escaped, SLIP.end]);
}

export function encodeRequest(request: Request, sequence: number): Buffer {
  const { operation, node = 0, address = 0, data = Buffer.alloc(0) } = request;
  const header = Buffer.alloc(HEADER_BYTES);
  header.set([sequence, REQUESTS[operation], request.words ?? data.length / WORD_BYTES]);
  header.writeUInt32BE(address, header.writeUInt16BE(node, 3));
  return frame(Buffer.concat([header, data]));
}

/** Finds the packets in a stream of bytes. */
export class PacketReader {
  private bytes: number[] = [];
  private escaped = false;

  /** The packets that this chunk completes, without their CRCs. A corrupt one is undefined. */
  push(chunk: Buffer): (Buffer | undefined)[] {
    const packets: (Buffer | undefined)[] = [];
    for (const byte of chunk) {
      if (byte === SLIP.end) {
        if (this.bytes.length > 0) packets.push(checked(Buffer.from(this.bytes)));
        this.bytes = [];
      } else if (this.escaped) {
        this.bytes.push(byte === SLIP.escapedEnd ? SLIP.end : SLIP.escape);
      } else if (byte !== SLIP.escape) {
        this.bytes.push(byte);
      }
      this.escaped = byte === SLIP.escape;
    }
    return packets;
  }
}

function checked(bytes: Buffer): Buffer | undefined {
  if (bytes.length <= CRC_BYTES) return undefined;
  const packet = bytes.subarray(0, -CRC_BYTES);
  return crc32(packet) === bytes.readUInt32LE(packet.length) ? packet : undefined;
}
