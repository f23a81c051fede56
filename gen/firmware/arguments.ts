/** Gives a linked program its arguments. sw/runtime/boot/start.c has the other half. */

import { SHORTEST_LINE_BYTES, WORD_BYTES } from "../../hdl/defs/address-map.js";
import { FirmwareError } from "./errors.js";
import { extents, homeOf, type Program } from "./program.js";

/** It ends the runtime's record, which can so be found in a stripped executable. It has a version. */
export const ARGUMENTS_MARK = Buffer.from("AW:ARGV1");
const PROGRAM_NAME = "alewife";

function words(...values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(WORD_BYTES * values.length);
  values.forEach((value, i) => bytes.writeUInt32BE(value, WORD_BYTES * i));
  return bytes;
}

function wholeLines(bytes: number): number {
  return Math.ceil(bytes / SHORTEST_LINE_BYTES) * SHORTEST_LINE_BYTES;
}

/**
 * Puts `argv` and its strings at the top of private memory, above the stack. If there is no room,
 * they reach past its end, and the program does not fit.
 */
export function withArguments(
  program: Program,
  args: readonly string[],
  privateBytes: number,
): Program {
  if (args.length === 0) return program;
  const strings = [PROGRAM_NAME, ...args].map((text) => Buffer.from(`${text}\0`));
  const vectorBytes = WORD_BYTES * (strings.length + 1);
  const size = wholeLines(strings.reduce((sum, { length }) => sum + length, vectorBytes));
  const address = Math.max(privateBytes - size, wholeLines(extents(program).get(undefined) ?? 0));
  const data = Buffer.alloc(size);
  let offset = vectorBytes;
  for (const [i, text] of strings.entries()) {
    data.writeUInt32BE(address + offset, WORD_BYTES * i);
    offset += text.copy(data, offset);
  }

  const record = words(size, strings.length, address);
  for (const [i, segment] of program.segments.entries()) {
    const patched = Buffer.from(segment.data);
    const place = patched.indexOf(ARGUMENTS_MARK, record.length);
    if (place < 0 || homeOf(segment.address) !== undefined) continue;
    record.copy(patched, place - record.length);
    const segments = [...program.segments, { address, size, data }];
    segments[i] = { ...segment, data: patched };
    return { ...program, segments };
  }
  throw new FirmwareError(
    "bad-elf",
    "The program cannot take arguments: it was not linked with this release's runtime.",
  );
}
