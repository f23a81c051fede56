/** A program as the image of a private memory. */

import { LineShape } from "../../../hdl/defs/line.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { lineOf, upTo } from "../words.js";

export function imageOf(words: readonly number[], machine: MachineParameters): string {
  const shape = new LineShape(machine);
  const line = (number: number): number[] =>
    upTo(shape.words).map((i) => (words.at(number * shape.words + i) ?? 0) >>> 0);
  return upTo(Math.ceil(words.length / shape.words))
    .map((number) => lineOf(line(number)).toString(16))
    .join("\n");
}
