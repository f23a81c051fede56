/** Directed cases for the limits on `%sp`. */

import { LIMIT, PSR } from "../../../../hdl/defs/control-registers.js";
import type { CpuParameters } from "../../../../hdl/defs/parameters.js";
import { TRAP } from "../../../../hdl/defs/traps.js";
import { type Case, DISABLE_TRAPS, ENABLE_TRAPS, send, TO_USER } from "./frame.js";

const OVERFLOW = TRAP.stackOverflow;

function limit(register: "%slim" | "%hlim", address: number): string {
  return `wr ${address | LIMIT.enabled}, ${register}`;
}

/** A value of -4096 + n flips every bit above the 12th, and those of n. */
const TOGGLE_HANDLER_STACK = "rd %psr, %g1; wr %g1, -4096, %psr";
const SEND_HANDLER_STACK = `rd %psr, %g1; set ${PSR.hs}, %g2; and %g1, %g2, %g1; ${send("%g1")}`;

const CASES: readonly Case[] = [
  {
    name: "%sp may reach its limit, but not pass it or address 0",
    source: `${limit("%slim", 800)}; mov 800, %sp; ${TO_USER}
      sub %sp, 1, %sp; add %sp, -4000, %sp; mov 792, %sp; sethi 0, %sp; ${send("%sp")}`,
    expected: [OVERFLOW, OVERFLOW, OVERFLOW, OVERFLOW, 800],
  },
  {
    name: "an overflow changes neither the window nor the condition codes, and the next waits",
    source: `wr ${PSR.s | PSR.ps | PSR.et}, %psr; mov 896, %sp
      ${limit("%slim", 800)}; cmp %g0, 0; rd %psr, %g2
      save %sp, -104, %sp; subcc %sp, 1000, %sp; rd %psr, %g3; xor %g2, %g3, %g2; ${send("%g2")}
      save %sp, -96, %sp; ${send("%sp")}; restore`,
    expected: [OVERFLOW, OVERFLOW, 0, 800],
  },
  {
    name: "the limit holds at once, but not while it or traps are disabled",
    source: `${limit("%slim", 800)}; mov 8, %sp; rd %slim, %g1; ${send("%g1")}
      ${DISABLE_TRAPS}; mov 16, %sp; ${ENABLE_TRAPS}; ${send("%sp")}
      wr 800, %slim; mov -8, %sp; ${send("%sp")}`,
    expected: [OVERFLOW, 800 | LIMIT.enabled, 16, -8],
  },
  {
    name: "PSR.HS chooses the handlers' limit, and is set only while that is enabled",
    source: `${limit("%slim", 800)}; ${TOGGLE_HANDLER_STACK}; mov 400, %sp; ${SEND_HANDLER_STACK}
      ${limit("%hlim", 400)}; ${TOGGLE_HANDLER_STACK}; mov 400, %sp; mov 392, %sp
      ${send("%sp")}; ${SEND_HANDLER_STACK}; ${TOGGLE_HANDLER_STACK}; mov 408, %sp`,
    expected: [OVERFLOW, 0, OVERFLOW, 400, PSR.hs, OVERFLOW],
  },
  {
    name: "a move of %sp within its limit takes one cycle",
    source: `${limit("%slim", 800)}; mov 1000, %sp; ld [CYCLES], %g2
      save %sp, -96, %sp; sub %sp, 8, %sp; restore; ld [CYCLES], %g3
      sub %g3, %g2, %g2; ${send("%g2")}`,
    expected: [4],
    timed: true,
  },
];

export function stackLimitCases({ contexts }: CpuParameters): Case[] {
  const last = contexts - 1;
  const separate: Case = {
    name: "each context has its own limit",
    source: `${limit("%slim", 800)}; ${DISABLE_TRAPS}; wr ${last}, %ctx; ${ENABLE_TRAPS}; wr 0, %wim
      mov 16, %sp; ${send("%sp")}; ${limit("%slim", 2000)}; mov 1000, %sp
      wr 0, %ctx; mov 1000, %sp; ${send("%sp")}; mov 16, %sp
      wr ${last}, %ctx; mov 1000, %sp; wr 0, %slim; wr 0, %ctx`,
    expected: [16, OVERFLOW, 1000, OVERFLOW, OVERFLOW],
  };
  return last > 0 ? [...CASES, separate] : [...CASES];
}
