/** Directed cases for full/empty accesses, coprocessor branches and futures. */

import { PSR } from "../../../../hdl/defs/control-registers.js";
import { TRAP, TRAP_RANGE } from "../../../../hdl/defs/traps.js";
import { registerName } from "../../../../hdl/sparcle/isa/encoding.js";
import { ALARM_LEVEL } from "../../../model/sparcle/platform.js";
import { type Case, enable, send, store, TO_USER, upTo } from "./frame.js";

const FUTURE = TRAP_RANGE.future.base;
const SEND_CCC = `rd %ccc, %g1; ${send("%g1")}`;
const SEND_FLAGS = `rd %psr, %g1; set ${PSR.icc}, %g2; and %g1, %g2, %g1; ${send("%g1")}`;
const ZERO_FLAG = 0x40_0000;

/** Written out, so that a slip in the instruction table shows. */
const IMPLIED_ASIS = [
  ["lden [%g7], %g2", 0x81],
  ["ldn [%g7], %g2", 0x80],
  ["stn %g2, [%g7]", 0x80],
  ["stt %g2, [%g7]", 0x84],
  ["swapt [%g7], %g2", 0x84],
  ["stft %g2, [%g7]", 0x85],
  ["ldt [%g7], %g2", 0x84],
  ["ldet [%g7], %g2", 0x85],
  ["stfn %g2, [%g7]", 0x81],
  ["ldio [%g7], %g2", 0xc0],
  ["stio %g2, [%g7]", 0xc0],
  ["ld [%g7], %g2", 0x0a],
] as const;

/** The values of CCC for which each coprocessor branch is taken, from the V8 manual. */
const BRANCHES = "n 123 12 13 1 23 2 3 a 0 03 02 023 01 013 012".split(" ");

/** Sends 1 if the branch is taken, and otherwise 0. */
function sendTaken(branch: string): string {
  return `${branch} .+12; mov 1, %g1; mov 0, %g1; ${send("%g1")}`;
}

const HOLDERS = upTo(32).slice(1);
const ALARMS = upTo(8).map((delay) => delay + 1);

export const SYNCHRONISATION_CASES: readonly Case[] = [
  {
    name: "each flavour implies its ASI, in user mode too",
    source: `${TO_USER}; ${IMPLIED_ASIS.map(([line]) => `${line}; ld [LAST_REQUEST], %g1; ${send("%g1")}`).join("\n")}`,
    expected: IMPLIED_ASIS.map(([, asi]) => asi),
  },
  {
    name: "a flavour sets CCC's full bit; a fault or an ordinary access changes nothing",
    source: `wr 2, %ccc; lden [%g7], %g0; ${SEND_CCC}; ld [%g7], %g0; ${SEND_CCC}
      mov 9, %g2; ldt [%g7], %g2; ${send("%g2")}; ${SEND_CCC}; stfn %g0, [%g7]; ${SEND_CCC}`,
    expected: [3, 3, TRAP.fullEmpty, 9, 3, 2],
  },
  {
    name: "every coprocessor branch, for every condition",
    source: `mov 0, %g2; @next: wr %g2, %ccc; ${BRANCHES.map((name) => sendTaken(`cb${name}`)).join(";")}
      cmp %g2, 3; bne @next; add %g2, 1, %g2`,
    expected: upTo(4).flatMap((value) =>
      BRANCHES.map((name) => Number(name === "a" || name.includes(String(value)))),
    ),
  },
  {
    name: "a branch sees the access just before it, wherever an interrupt falls",
    source: ALARMS.map(
      (delay) => `mov 0, %g3; stfn %g0, [%g7]; ${store(delay, "ALARM")}
        lden [%g7], %g0; cb13,a .+8; or %g3, 1, %g3; ldn [%g7], %g0; cb02,a .+8; or %g3, 2, %g3
        nop; nop; nop; nop; ${send("%g3")}`,
    ).join("\n"),
    expected: ALARMS.flatMap(() => [TRAP_RANGE.interrupt.base + ALARM_LEVEL, 3]),
  },
  {
    name: "a placeholder takes the trap of its register",
    source: `${enable("futureVectors")}; ${HOLDERS.map(registerName)
      .map(
        (holder) => `mov 5, ${holder}; ntadd ${holder}, 4, ${holder}; ntsub %g0, ${holder}, %g0
          ld [${holder}], ${holder}; st %g0, [%g0 + ${holder}]; ${send(holder)}`,
      )
      .join("\n")}`,
    expected: HOLDERS.flatMap((holder) => [...upTo(4).map(() => FUTURE + holder), 5]),
  },
  {
    name: "only an odd operand register is a placeholder",
    source: `${enable("futureVectors")}; mov 5, %o0; mov 7, %o1; mov 2, %o2; cmp %g0, 0
      ntadd %o1, %o0, %g0; ntadd %o2, 1, %g0; ld [%g7 + 1], %g0; ld [%g7 + %o2], %g0; ${SEND_FLAGS}
      ntadd %o2, %o2, %o3; ${send("%o3")}; ${SEND_FLAGS}
      stb %o1, [%g7 + %o0]; ldub [%g7 + %o0], %o3; ${send("%o3")}`,
    expected: [
      ...[FUTURE + 9, TRAP.tagOverflow, TRAP.misalignedAddress, TRAP.misalignedAddress, ZERO_FLAG],
      ...[4, 0, 7],
    ],
  },
  {
    name: "without future vectors, a placeholder takes V8's traps, as does an overflow",
    source: `mov 5, %o0; set 0x7ffffffe, %o1; cmp %g0, 0
      ntadd %o0, 0, %o0; ld [%o0], %o0; ntadd %o1, 2, %o0; ${send("%o0")}; ${SEND_FLAGS}`,
    expected: [TRAP.tagOverflow, TRAP.misalignedAddress, TRAP.tagOverflow, 5, ZERO_FLAG],
  },
];
