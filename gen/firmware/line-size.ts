/** The line size that an executable was built for. sw/runtime/boot/start.c records it. */

import { SHORTEST_LINE_BYTES, WORD_BYTES } from "../../hdl/defs/address-map.js";
import { type MachineParameters, setting } from "../../hdl/defs/parameters.js";
import { ARGUMENTS_MARK } from "./arguments.js";
import { FirmwareError } from "./errors.js";
import type { Program } from "./program.js";

/** It follows the size, unless that is the shortest. It has a version. */
const MARK = Buffer.from("AW:LINE1");
/** Every executable with the runtime has one of these, even if stripped. Release 0.1.0 had the second. */
const RUNTIME_MARKS = [ARGUMENTS_MARK, "use less stack, or raise"];

/** A program without the runtime says nothing of its lines. */
function lineBytesOf(program: Program): number | undefined {
  const images = program.segments.map(({ data }) => Buffer.from(data));
  for (const image of images) {
    const place = image.indexOf(MARK, WORD_BYTES);
    if (place >= 0) return image.readUInt32BE(place - WORD_BYTES);
  }
  const hasRuntime = images.some((image) => RUNTIME_MARKS.some((mark) => image.includes(mark)));
  return hasRuntime ? SHORTEST_LINE_BYTES : undefined;
}

/** The runtime's directory handler and its DMA would go wrong in silence on other lines. */
export function checkLineSize(program: Program, name: string, machine: MachineParameters): void {
  const [built, actual] = [lineBytesOf(program), setting(machine, "cache.lineBytes")];
  if (built === undefined || built === actual) return;
  throw new FirmwareError(
    "bad-elf",
    `${name} was built for lines of ${built} bytes, and cache.lineBytes is ${actual}: ` +
      `build it again from its source, or pass --set cache.lineBytes=${built}.`,
  );
}
