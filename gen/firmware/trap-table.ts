/** Finds the programs that need a trap table which they can patch: see boot/patchable-table.S. */

import { RESET_ADDRESS, WORD_BYTES } from "../../hdl/defs/address-map.js";
import { assemble } from "../../hdl/sparcle/isa/assembler.js";
import { place } from "../../hdl/sparcle/isa/encoding.js";
import type { Program } from "./program.js";

/** A program that names the symbol gets the table without this. */
export const PATCHABLE_TABLE_FLAG = "-Wl,--undefined,__aw_trap_table";

/** Whether the program's own code reads TBR, and so may reach the table without naming it. */
export function readsTrapBase(program: Program): boolean {
  const [readsTbr] = assemble("rd %tbr, %g0").words;
  const segment = program.segments.find(({ address }) => address === RESET_ADDRESS);
  const code = Buffer.from(segment?.data ?? []);
  for (let at = 0; at + WORD_BYTES <= code.length; at += WORD_BYTES) {
    if (((code.readInt32BE(at) & ~place("rd", -1)) ^ readsTbr) !== 0) continue;
    if (program.symbolAt(RESET_ADDRESS + at)?.name.startsWith("__aw_") !== true) return true;
  }
  return false;
}
