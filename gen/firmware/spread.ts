/** Deals a program's shared variables out to the homes. */

import { SLICE_BYTES, sliceBase } from "../../hdl/defs/address-map.js";

/** With this flag, `AW_SHARED` gives each definition in a file a numbered section. */
export const SPREAD_FLAG = "-DAW_SPREAD";

/** A file's definitions beyond this many stay on node 0. */
const MOST_DEFINITIONS = 4096;

/** A linker script to go before the runtime's, which keeps whatever falls to node 0. */
export function spreadScript(nodes: number): string {
  const homes = Array.from({ length: nodes - 1 }, (_, i) => i + 1);
  const sectionsOf = (home: number): string =>
    Array.from(
      { length: Math.ceil((MOST_DEFINITIONS - home) / nodes) },
      (_, i) => `.persistent.${home + i * nodes}`,
    ).join(" ");
  return [
    "PHDRS {",
    ...homes.map((home) => `  home${home} PT_LOAD FLAGS(6);`),
    "}",
    "SECTIONS {",
    ...homes.flatMap((home) => [
      `  . = ${sliceBase(home)} + __aw_slice_header_bytes;`,
      `  .home${home} : { *(${sectionsOf(home)}) } :home${home}`,
    ]),
    `  __aw_spread_bytes = ${homes.reduce((most, home) => `MAX(${most}, SIZEOF(.home${home}) + ADDR(.home${home}) % ${SLICE_BYTES})`, "0")};`,
    "}",
    "",
  ].join("\n");
}
