/** The line size that an executable was built for. sw/runtime/boot/start.c records it. */

import { RESET_ADDRESS, SHORTEST_LINE_BYTES, WORD_BYTES } from "../../hdl/defs/address-map.js";
import { type MachineParameters, setting } from "../../hdl/defs/parameters.js";
import { ARGUMENTS_MARK } from "./arguments.js";
import { FirmwareError } from "./errors.js";
import type { Program } from "./program.js";

/** It follows the size, unless that is the shortest. It has a version. */
const MARK = Buffer.from("AW:LINE1");

/** A program without the runtime says nothing of its lines. */
function lineBytesOf(program: Program): number | undefined {
  const images = program.segments.map(({ data }) => Buffer.from(data));
  for (const image of images) {
    const place = image.indexOf(MARK, WORD_BYTES);
    if (place >= 0) return image.readUInt32BE(place - WORD_BYTES);
  }
  const hasRuntime =
    images.some((image) => image.includes(ARGUMENTS_MARK)) ||
    program.symbolAt(RESET_ADDRESS)?.name.startsWith("__aw_") === true;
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
