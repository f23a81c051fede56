/** Keeps instruction caches busy, since each shares private memory with a data cache. */

import { WORD_BYTES } from "../../../hdl/defs/address-map.js";
import { LineShape } from "../../../hdl/defs/line.js";
import type { MachineParameters } from "../../../hdl/defs/parameters.js";
import { Word } from "../../../hdl/defs/processor-ports.js";
import {
  type Bool,
  choose,
  hex,
  mux,
  reg,
  text,
  type UInt,
  when,
} from "../../../hdl/lang/index.js";
import type { Thread } from "../../lang/index.js";
import { upTo } from "../words.js";

export interface Fetcher {
  readonly address: UInt;
  /** The answer for the last cycle's address. */
  readonly done: Bool;
  readonly instruction: UInt;
}

/** Lines that no data slot uses. Each word holds the complement of its address. */
function codeLines({ cache, memory }: MachineParameters, shape: LineShape): number[] {
  const further =
    cache.instructionKiB < memory.privateKiB ? shape.countIn(cache.instructionKiB) : 2;
  return [8, 9, 8 + further, 9 + further];
}

function codeImage(lines: readonly number[], shape: LineShape): string {
  const word = (address: number): string => (~address >>> 0).toString(16);
  const row = (line: number): string =>
    upTo(shape.words)
      .map((i) => word(line * shape.bytes + WORD_BYTES * i))
      .join("");
  return lines.map((line) => `@${line.toString(16)} ${row(line)}`).join("\n");
}

export function preloadCode(t: Thread, machine: MachineParameters): void {
  const shape = new LineShape(machine);
  t.preload("private", codeImage(codeLines(machine, shape), shape));
}

export function checkFetches(t: Thread, machine: MachineParameters, fetcher: Fetcher): void {
  const shape = new LineShape(machine);
  const lines = codeLines(machine, shape).map((line) => line * shape.bytes);
  const noise = t.noise(9);
  const address = reg(Word, lines[0]);
  const lineAddress = choose(
    noise.slice(1, 0),
    lines.map((line) => Word.of(line)),
  );
  const jumps = fetcher.done.and(noise.slice(8, 6).eq(0));
  fetcher.address.set(
    mux(jumps, lineAddress.or(noise.and(shape.bytes - WORD_BYTES).extend(32)), address),
  );
  address.set(fetcher.address);
  when(fetcher.done, () =>
    t.check(fetcher.instruction.eq(address.not()), text`a wrong instruction at ${hex(address)}`),
  );
}
