/** The requests that put a program on a board and start it. */

import { memoryImages, type Program } from "../../gen/firmware/index.js";
import { UsageError } from "../../gen/system/errors.js";
import { sliceBase, WORD_BYTES } from "../../hdl/defs/address-map.js";
import { CYCLE_LIMIT_BITS, EVERY_NODE, UNANSWERED } from "../../hdl/defs/serial.js";
import { encodeRequest, type Request } from "./packets.js";

/** Short enough that a noisy line lets most packets through. */
export const BYTES_IN_A_REQUEST = 256;

/** Cleared memory is zero, so the zeros at either end of each piece are left out. */
function writes(image: Buffer, base: number): Request[] {
  const requests: Request[] = [];
  for (let start = 0; start < image.length; start += BYTES_IN_A_REQUEST) {
    const piece = image.subarray(start, start + BYTES_IN_A_REQUEST);
    const last = piece.findLastIndex((byte) => byte !== 0);
    if (last < 0) continue;
    const first = piece.findIndex((byte) => byte !== 0);
    const from = first - (first % WORD_BYTES);
    const data = piece.subarray(from, last - (last % WORD_BYTES) + WORD_BYTES);
    requests.push({ operation: "write", node: EVERY_NODE, address: base + start + from, data });
  }
  return requests;
}

export function loadingRequests(program: Program, maxCycles = 0): Request[] {
  if (maxCycles >= 2 ** CYCLE_LIMIT_BITS) {
    throw new UsageError(`a board's cycle limit must be below 2^${CYCLE_LIMIT_BITS}`);
  }
  const images = [...memoryImages(program)];
  return [
    { operation: "clear" },
    ...images.flatMap(([home, image]) => writes(image, home === undefined ? 0 : sliceBase(home))),
    { operation: "start", node: Math.floor(maxCycles / 2 ** 32), address: maxCycles % 2 ** 32 },
  ];
}

/** The contents of a boot ROM that runs this program at each reset. */
export function bootScript(program: Program): number[] {
  return loadingRequests(program).flatMap((request) => [...encodeRequest(request, UNANSWERED)]);
}
