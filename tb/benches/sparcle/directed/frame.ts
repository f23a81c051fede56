/**
 * Joins directed cases into a program. Each starts in context 0 and window 0, in supervisor mode,
 * with traps and `XCTL.opcodes` on, and with %g6 = REMOTE and %g7 = DATA, two views of one memory.
 * A trap sends its type and skips the instruction. An interrupt sends its type and is cleared.
 */

import { PSR, XCTL } from "../../../../hdl/defs/control-registers.js";
import { TRAP, TRAP_RANGE } from "../../../../hdl/defs/traps.js";
import { assemble } from "../../../../hdl/sparcle/isa/assembler.js";
import { SYMBOLS } from "../../../model/sparcle/platform.js";
import type { Trial } from "../program-bench.js";
import { finish, RETRY, SKIP, SWITCH, trapTable } from "../programs/system.js";

export interface Case {
  readonly name: string;
  /** `@` starts a label of the case's own. */
  readonly source: string;
  readonly expected: readonly number[];
  /** It counts cycles or depends on them, so it cannot run with random stalls. */
  readonly timed?: boolean;
}

const PROMOTE = 1;
export const TO_SUPERVISOR = `ta ${PROMOTE}`;
export const TO_USER = `wr ${PSR.et}, %psr`;
export const DISABLE_TRAPS = `wr ${PSR.s}, %psr`;
export const ENABLE_TRAPS = `wr ${PSR.s | PSR.et}, %psr`;

export function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

export function send(...registers: readonly string[]): string {
  return registers.map((register) => `st ${register}, [OUTPUT]`).join(";");
}

export function store(value: number | string, address: string): string {
  return `set ${value}, %g1; st %g1, [${address}]`;
}

export function enable(...features: readonly (keyof typeof XCTL)[]): string {
  return `wr ${features.reduce<number>((bits, name) => bits | XCTL[name], XCTL.opcodes)}, %xctl`;
}

/** Parks a context at `label`, with %g6 and %g7 as a case has them, and lets it be chosen. */
export function park(context: number, label: string, mode: "user" | "supervisor"): string {
  return `${DISABLE_TRAPS}; wr ${context}, %ctx
    wr ${PSR.s | (mode === "user" ? 0 : PSR.ps)}, %psr; wr 0, %wim
    set ${label}, %l1; add %l1, 4, %l2; set REMOTE, %g6; set DATA, %g7
    rd %cdm, %l3; andn %l3, ${1 << context}, %l3; wr %l3, %cdm
    wr 0, %ctx; ${ENABLE_TRAPS}`;
}

const HANDLERS = `
  sendType: rd %tbr, %l3; srl %l3, 4, %l3; and %l3, 0xff, %l3; ${send("%l3")}; ${SKIP}
  interrupted: ${send("%l3")}; st %g0, [INTERRUPT]; ${RETRY}
  promote: rd %psr, %l0; or %l0, ${PSR.ps}, %l0; wr %l0, %psr; ${SKIP}`;

const PROLOGUE = `
  ${DISABLE_TRAPS}; wr 0, %ctx; ${ENABLE_TRAPS}; ${enable()}
  wr 0, %tbr; wr 0, %wim; wr -2, %cdm; wr -1, %wait; wr 0, %ccc; wr 0, %slim; wr 0, %hlim
  set REMOTE, %g6; set DATA, %g7; st %g0, [LATENCY]; ld [%g6], %g0; std %g6, [%g7]`;

export function directedTrial(cases: readonly Case[]): Trial {
  const { base, count } = TRAP_RANGE.interrupt;
  const interrupts = upTo(count).map((level): [number, string] => [
    base + level,
    `ba interrupted; mov ${base + level}, %l3`,
  ]);
  const entries = {
    ...Object.fromEntries(interrupts),
    [TRAP.reset]: "ba,a boot",
    [TRAP.remoteMiss]: SWITCH,
    [TRAP_RANGE.software.base + PROMOTE]: "ba,a promote",
  };
  const bodies = cases.map(
    ({ source }, index) =>
      `${PROLOGUE}; ${source.replaceAll("@", `case${index}_`)}; ${TO_SUPERVISOR}`,
  );
  const { words } = assemble(
    `${trapTable(entries, "ba,a sendType")}; ${HANDLERS}
    boot: ${bodies.join("\n")}; ${finish("platform")}`,
    SYMBOLS,
  );
  return { words, expected: cases.flatMap(({ expected }) => expected) };
}
