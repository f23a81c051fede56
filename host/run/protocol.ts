/** Reads what a simulated machine prints: the host bridge's bytes, and report lines. */

import { ToolError } from "../../gen/system/errors.js";
import {
  HOST_EVENT_KINDS,
  HOST_FRAME_BYTES,
  type HostEventKind,
  REPORT_MARK,
} from "../../hdl/defs/host.js";

/** Starts a line that holds one byte from the host bridge, in hexadecimal. */
export const BYTE_MARK = "#";
export const MAX_CYCLES_PLUSARG = "max_cycles";
/** A mask. Progress is reported in each cycle whose number has all these bits set. */
export const PROGRESS_PLUSARG = "progress";

export interface Frame {
  readonly kind: HostEventKind;
  readonly node: number;
  readonly data: number;
}

export interface Report {
  readonly kind: string;
  readonly node: number;
  readonly fields: Readonly<Partial<Record<string, string>>>;
}

/** Finds the frames in the host bridge's byte stream. */
export class FrameReader {
  private readonly bytes = Buffer.alloc(HOST_FRAME_BYTES);
  private count = 0;

  /** Takes one byte, and returns the frame that it completes, if any. */
  push(byte: number): Frame | undefined {
    if (Number.isNaN(byte)) {
      throw new ToolError(
        "the machine sent the host an unknown (X) value: the program used a register that it never set",
      );
    }
    this.bytes[this.count++] = byte;
    if (this.count < HOST_FRAME_BYTES) return undefined;
    this.count = 0;
    const kind = HOST_EVENT_KINDS[this.bytes[0]];
    return { kind, node: this.bytes.readUInt16BE(1), data: this.bytes.readUInt32BE(3) };
  }
}

export function parseReport(line: string): Report | undefined {
  if (!line.startsWith(REPORT_MARK)) return undefined;
  const [kind, node, ...pairs] = line.slice(REPORT_MARK.length).split(" ");
  const fields = Object.fromEntries(pairs.map((pair) => pair.split("=", 2) as [string, string]));
  return { kind, node: Number(node), fields };
}

/** A report's hexadecimal field. It is NaN if any digit is unknown. */
export function hexField({ fields }: Report, name: string): number {
  return Number(`0x${fields[name] ?? ""}`);
}
