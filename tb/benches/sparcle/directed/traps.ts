/** Directed cases for trap tables, faults, interrupts and privilege. */

import { ASI, FIRST_USER_ASI } from "../../../../hdl/defs/asi.js";
import { ASR, PSR } from "../../../../hdl/defs/control-registers.js";
import { TRAP, TRAP_RANGE } from "../../../../hdl/defs/traps.js";
import { place } from "../../../../hdl/sparcle/isa/encoding.js";
import { INSTRUCTIONS } from "../../../../hdl/sparcle/isa/instructions.js";
import { ALARM_LEVEL } from "../../../model/sparcle/platform.js";
import { SKIP, trapTable } from "../programs/system.js";
import { type Case, DISABLE_TRAPS, enable, ENABLE_TRAPS, send, store } from "./frame.js";
import { TO_SUPERVISOR, TO_USER, upTo } from "./frame.js";

const TYPES = upTo(256);
const INTERRUPT = TRAP_RANGE.interrupt.base;

/** Each entry sends its type. The last fills its room, and counts its way there. */
function everyVector(name: string, entryWords: number, features: string): Case {
  const counted = entryWords - 4;
  const entry = (type: number, steps = 0): string =>
    `mov ${type - steps}, %l3; ${"add %l3, 1, %l3;".repeat(steps)} ${send("%l3")}; ${SKIP}`;
  const entries = TYPES.map((type) => entry(type, type === 255 ? counted : 0));
  const layout = { label: "@table", entryBytes: 4 * entryWords };
  return {
    name: `the memory system may end an access in any trap of the ${name} table`,
    source: `set @table, %g1; wr %g1, %tbr; ${features}; set FAULTING, %g1; mov 256, %g2
      @next: ld [%g1], %g2; subcc %g2, 1, %g2; bne @next; add %g1, 8, %g1
      wr 0, %tbr; ${enable()}; ba,a @end
      .align ${1024 * entryWords}; ${trapTable(entries, "", layout)}; @end:`,
    expected: TYPES,
  };
}

/** Runs each line, which must take this trap. */
function allTrap(name: string, setUp: string, lines: readonly string[], type: number): Case {
  return { name, source: [setUp, ...lines].join("\n"), expected: lines.map(() => type) };
}

function bareWord({ op, code }: (typeof INSTRUCTIONS)[number]): string {
  return `.word ${(place("op", op) | place("op3", code)) >>> 0}`;
}

const PRIVILEGED_ASRS = Object.values(ASR).filter((number) => number !== ASR.y);
const ALTERNATES = INSTRUCTIONS.filter(({ syntax }) => syntax.includes("{address}] {asi}"));
const SOME_ASIS = [0x00, ASI.directory, 0x7f, 0x90, ASI.io, 0xff];

function alternate({ name, behaviour }: (typeof INSTRUCTIONS)[number], asi: number): string {
  return behaviour.access === "store" ? `${name} %o0, [%g7] ${asi}` : `${name} [%g7] ${asi}, %o0`;
}

export const TRAP_CASES: readonly Case[] = [
  everyVector("wide", 16, enable("wideVectors")),
  everyVector("narrow", 4, ""),
  allTrap(
    "the extensions are illegal until enabled",
    "wr 0, %xctl",
    INSTRUCTIONS.filter(({ behaviour }) => behaviour.extension).map(bareWord),
    TRAP.illegalInstruction,
  ),
  {
    name: "PSR.EC and the coprocessor branches follow XCTL",
    source: `set ${PSR.ec}, %g2; rd %psr, %g1; and %g1, %g2, %g1; ${send("%g1")}; cbn .
      wr 0, %xctl; rd %psr, %g1; and %g1, %g2, %g1; ${send("%g1")}; cbn .`,
    expected: [PSR.ec, 0, TRAP.coprocessorDisabled],
  },
  allTrap(
    "user code cannot reach privileged state",
    TO_USER,
    [
      ...INSTRUCTIONS.filter(({ behaviour }) => behaviour.privileged).map(bareWord),
      ...PRIVILEGED_ASRS.flatMap((number) => [`rd %asr${number}, %g1`, `wr 0, %asr${number}`]),
    ],
    TRAP.privilegedInstruction,
  ),
  allTrap(
    "user code cannot name an ASI below 0x80",
    TO_USER,
    [
      ...upTo(FIRST_USER_ASI).map((asi) => alternate(ALTERNATES[asi % ALTERNATES.length], asi)),
      ...ALTERNATES.map((instruction) => alternate(instruction, ASI.userData)),
      `casa [%g7] ${ASI.supervisorData}, %o0, %o1`,
    ],
    TRAP.privilegedInstruction,
  ),
  allTrap(
    "user code cannot name any ASI until the extensions are enabled",
    `wr 0, %xctl; ${TO_USER}`,
    ALTERNATES.map((instruction) => alternate(instruction, FIRST_USER_ASI)),
    TRAP.privilegedInstruction,
  ),
  {
    name: "double words are stored and loaded at any ASI",
    source: SOME_ASIS.map(
      (asi) => `${asi < FIRST_USER_ASI ? "" : TO_USER}; mov ${asi}, %o0; mov ${~asi}, %o1
        stda %o0, [%g7] ${asi}; ldda [%g7] ${asi}, %o2; ld [LAST_REQUEST], %o4
        ${send("%o2", "%o3", "%o4")}; ${TO_SUPERVISOR}`,
    ).join("\n"),
    expected: SOME_ASIS.flatMap((asi) => [asi, ~asi, asi < FIRST_USER_ASI ? 0x100 + asi : asi]),
  },
  {
    name: "a fetch fault traps, unless the instruction is annulled",
    source: `set ABSENT, %g1; jmp %g1; ba @first; @first: ${send("%g0")}
      jmp %g1; ba,a @second; @second: ${send("%g0")}`,
    expected: [TRAP.instructionAccess, 0, 0],
  },
  {
    name: "each instruction is fetched in the mode that it runs in",
    source: `set KERNEL, %g1; wr %g1, %tbr; set KERNEL+@probe, %g1; set @user, %g2
      jmp %g1; ba @supervisor; @probe: ${send("%g0")}
      @supervisor: ${DISABLE_TRAPS}; jmp %g1; rett %g2
      @user: ${TO_SUPERVISOR}; jmp %g1; ba @end; @end:`,
    expected: [0, TRAP.instructionAccess, 0],
  },
  {
    name: "the instruction after FLUSH is fetched again",
    source: `set @patched, %g1; ld [%g1 + 4], %g2; st %g2, [%g1]; mov 0, %g3; flush %g1
      @patched: add %g3, 1, %g3; add %g3, 16, %g3; ${send("%g3")}`,
    expected: [32],
  },
  {
    name: "an interrupt waits for its mask and for ET, and level 15 for ET alone",
    source: `wr ${PSR.s | PSR.et | 0x500}, %psr
      ${store(5, "INTERRUPT")}; nop; nop; ${send("%g0")}; ${store(6, "INTERRUPT")}; nop; nop
      wr ${PSR.s | PSR.pil}, %psr; ${store(15, "INTERRUPT")}; nop; nop; ${send("%g0")}
      wr ${PSR.s | PSR.et | PSR.pil}, %psr; ${send("%g0")}`,
    expected: [0, INTERRUPT + 6, 0, INTERRUPT + 15, 0],
  },
  {
    name: "the instruction after a write of the PSR sees its PIL, its ET and its condition codes",
    source: `wr ${PSR.s | PSR.et | PSR.pil}, %psr; ${store(5, "INTERRUPT")}; nop; nop
      ${ENABLE_TRAPS}; ${send("%g0")}
      ${DISABLE_TRAPS}; ${store(6, "INTERRUPT")}; nop; nop; ${ENABLE_TRAPS}; ${send("%g0")}
      set ${PSR.s | PSR.et | PSR.icc}, %g1; cmp %g1, 0; wr %g1, %psr; be,a .+8; addx %g0, 2, %g1
      ${send("%g1")}`,
    expected: [INTERRUPT + 5, 0, INTERRUPT + 6, 0, 3],
  },
  {
    name: "no interrupt follows the device access that withdraws it",
    source: `${store(5, "INTERRUPT")}; stio %g0, [INTERRUPT]; nop; nop; ${send("%g0")}`,
    expected: [0],
    timed: true,
  },
  {
    name: "an interrupt takes the place of a held access, which later completes",
    source: `${store(77, "%g7")}; ${store(200, "LATENCY")}; ${store(20, "ALARM")}
      ld [CYCLES], %g2; swap [%g6], %g0; ld [CYCLES], %g3; ld [%g7], %g4
      sub %g3, %g2, %g2; ${send("%g4", "%g2")}`,
    expected: [INTERRUPT + ALARM_LEVEL, 0, 203],
    timed: true,
  },
  {
    name: "an access waits while traps are disabled",
    source: `${store(77, "%g7")}; ${store(30, "LATENCY")}; ${enable("trapSwitch")}
      ${DISABLE_TRAPS}; ${store(5, "ALARM")}; ld [%g6], %g2; ${send("%g2")}; ${ENABLE_TRAPS}`,
    expected: [77, INTERRUPT + ALARM_LEVEL],
  },
];
