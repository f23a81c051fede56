/**
 * A program of random user-mode threads. Run at once, one to a context, or one after another on
 * a plain V8, they must send out the same words.
 */

import { PSR, XCTL } from "../../../../hdl/defs/control-registers.js";
import { TRAP, TRAP_RANGE } from "../../../../hdl/defs/traps.js";
import { assemble, type Image } from "../../../../hdl/sparcle/isa/assembler.js";
import { SYMBOLS } from "../../../model/sparcle/platform.js";
import { Choices } from "./choices.js";
import { DATA_BYTES, Stream } from "./stream.js";
import {
  finish,
  RETRY,
  sender,
  SKIP,
  SWITCH,
  type Target,
  trapTable,
  WINDOW_ENTRIES,
  windowHandlers,
} from "./system.js";

export interface ThreadOptions {
  readonly seed: number;
  readonly threads: number;
  /** The length of each thread's stream. */
  readonly length: number;
  readonly windows: number;
  /** Whether the streams use Sparcle's opcodes. */
  readonly extensions: boolean;
  /** With a way of switching, the threads run at once. That and `extensions` need `opcodes`. */
  readonly xctl: number;
  readonly target: Target;
}

/** Each thread's share of DATA, which holds its stack too, and of LOGS. */
const DATA_SHARE = 0x2000;
const LOG_SHARE = 0x4000;
/** The software trap that ends a thread. */
const EXIT = 2;

function entries(): Record<number, string> {
  const interrupts = Array.from({ length: 15 }, (_, index): [number, string] => [
    TRAP_RANGE.interrupt.base + index + 1,
    `st %g0, [INTERRUPT]; ${RETRY}`,
  ]);
  return {
    ...WINDOW_ENTRIES,
    ...Object.fromEntries(interrupts),
    [TRAP.reset]: "ba,a boot",
    [TRAP.remoteMiss]: SWITCH,
    [TRAP.accessAborted]: RETRY,
    [TRAP_RANGE.software.base + EXIT]: "ba,a exit",
  };
}

/** Logs the trap, the condition codes and Y, and skips the instruction. */
const LOG_TRAP = `
  logTrap: rd %psr, %l0; set ${PSR.icc | PSR.s | PSR.ps | PSR.et}, %l3; and %l0, %l3, %l0
    rd %tbr, %l3; sll %l3, 20, %l3; or %l0, %l3, %l0; rd %y, %l3
    std %l0, [%g6]; std %l2, [%g6 + 8]; add %g6, 16, %g6; ${SKIP}`;

function area(name: "DATA" | "LOGS", thread: number, offset = 0): string {
  return `${name}+${thread * (name === "DATA" ? DATA_SHARE : LOG_SHARE) + offset}`;
}

/** Leaves the current context as if the thread had trapped just before its first instruction. */
function park(thread: number): string {
  const name = `thread${thread}`;
  return `
    wr ${PSR.s}, %psr; wr 4, %wim
    set ${area("DATA", thread)}, %g7; set ${area("LOGS", thread, 8)}, %g6
    set ${name}_data, %l3; mov ${DATA_BYTES - 8}, %l4
    ${name}_copy: ldd [%l3 + %l4], %l6; std %l6, [%g7 + %l4]
      subcc %l4, 8, %l4; bpos ${name}_copy; nop
    set ${area("DATA", thread, DATA_SHARE - 96)}, %fp
    set ${name}, %l1; add %l1, 4, %l2`;
}

/** The first word of a log says where it ends. */
const CLOSE_LOG = `set ${LOG_SHARE - 1}, %l3; andn %g6, %l3, %l3; st %g6, [%l3]`;

function oneAfterAnother(threads: readonly number[]): string {
  const resume = area("DATA", 0, DATA_BYTES);
  const run = (thread: number): string => `
    set ${resume}, %l3; set after${thread}, %l4; st %l4, [%l3]
    ${park(thread)}; ${RETRY}; after${thread}:`;
  return `${threads.map(run).join("\n")}; ba,a report
    exit: ${CLOSE_LOG}; set ${resume}, %l3; ld [%l3], %l3; jmp %l3; nop`;
}

function allAtOnce(threads: readonly number[]): string {
  return `${threads.map((thread) => `wr ${thread}, %ctx; ${park(thread)}`).join("\n")}
    wr ${-(2 ** threads.length)}, %cdm; ${RETRY}
    exit: ${CLOSE_LOG}
      rd %ctx, %l3; mov 1, %l4; sll %l4, %l3, %l4; rd %cdm, %l5; wr %l4, %l5, %cdm
      rd %cdm, %l5; orn %l5, ${2 ** threads.length - 1}, %l5; cmp %l5, -1; be report; nop
      wr -1, %wait; nextf; ${RETRY}`;
}

function report(threads: readonly number[], target: Target): string {
  const send = (thread: number): string => `
    set ${area("LOGS", thread)}, %o0; ld [%o0], %o1; call send; add %o0, 8, %o0
    set ${area("DATA", thread)}, %o0; call send; add %o0, ${DATA_BYTES / 2}, %o1`;
  return `report: ${threads.map(send).join("\n")}; ${finish(target)}; ${sender(target)}`;
}

export function threadProgram(options: ThreadOptions): Image {
  const { length, extensions, xctl, target } = options;
  const random = new Choices(options.seed);
  const threads = Array.from({ length: options.threads }, (_, thread) => thread);
  const bodies = threads.map((thread) => {
    const name = `thread${thread}`;
    const data = Array.from({ length: DATA_BYTES / 4 }, () => random.operand());
    return `.align 8; ${name}_data: .word ${data.join(",")}
      ${name}: ${new Stream(random, { name, length, extensions }).generate()}; ta ${EXIT}`;
  });
  const atOnce = (xctl & (XCTL.hardwareSwitch | XCTL.trapSwitch)) !== 0;
  // The logs hold addresses, so whatever differs between runs comes after the threads.
  return assemble(
    `${trapTable(entries(), "ba,a logTrap")}
    ${bodies.join("\n")}
    ${LOG_TRAP}; ${windowHandlers(options.windows)}
    boot: wr 0, %tbr; ${xctl === 0 ? "" : `wr ${xctl}, %xctl`}
    ${atOnce ? allAtOnce(threads) : oneAfterAnother(threads)}
    ${report(threads, target)}`,
    SYMBOLS,
  );
}
