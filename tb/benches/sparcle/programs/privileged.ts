/** Random streams over V8's privileged state: the PSR, WIM and TBR, windows, and every trap. */

import { ASR, FIRST_ASR, PSR, XCTL } from "../../../../hdl/defs/control-registers.js";
import { TRAP, TRAP_RANGE } from "../../../../hdl/defs/traps.js";
import { assemble, type Image } from "../../../../hdl/sparcle/isa/assembler.js";
import { CONDITIONS, registerName } from "../../../../hdl/sparcle/isa/encoding.js";
import { INSTRUCTIONS } from "../../../../hdl/sparcle/isa/instructions.js";
import { SYMBOLS } from "../../../model/sparcle/platform.js";
import { Choices } from "./choices.js";
import { finish, sender, SETTLE, SKIP, type Target, trapTable } from "./system.js";

export interface PrivilegedOptions {
  readonly seed: number;
  readonly length: number;
  readonly windows: number;
  /** With this many contexts, the stream uses Sparcle's state too, and never waits for a write. */
  readonly contexts?: number;
  readonly target: Target;
}

const BECOME_SUPERVISOR = 1;
const EXIT = 2;
/** The fields that do not depend on the implementation. */
const PORTABLE = PSR.icc | PSR.pil | PSR.s | PSR.ps | PSR.et | PSR.cwp;

/** %g5 holds {@link PORTABLE}, %g6 the end of the log, and %g7 the address of some data. */
const FREE = Array.from({ length: 32 }, (_, index) => registerName(index)).filter(
  (name) => !/g[0567]/.test(name),
);

/** QEMU forgets that STDCQ is privileged, so the queue stores are left to a directed test. */
const ABSENT = INSTRUCTIONS.filter(({ behaviour }) => behaviour.needs !== "nothing").filter(
  ({ behaviour }) => !behaviour.privileged,
);

/** Each context has a %g6 of its own, so on the platform the log goes straight out. */
function log(register: string): string {
  return `log ${register}`;
}

function expandLogs(source: string, target: Target): string {
  const logs = target === "qemu" ? "st $1, [%g6]; add %g6, 4, %g6" : "nop; st $1, [OUTPUT]";
  return source.replace(/\blog (%\w+)/g, logs);
}

const HANDLERS = `
  logTrap: rd %psr, %l0; and %l0, %g5, %l0; rd %tbr, %l3; rd %wim, %l4
    ${["%l0", "%l1", "%l2", "%l3", "%l4"].map(log).join(";")}
    wr 0, %wim; ${SETTLE}; ${SKIP}
  promote: rd %psr, %l0; and %l0, %g5, %l0; or %l0, ${PSR.ps}, %l0; wr %l0, %psr
    wr 0, %wim; ${SETTLE}; ${SKIP}`;

/** Reset leaves the supervisor in context 0, with traps and every addition off. */
const AFTER_RESET = ["%psr", "%tbr", "%ctx", "%xctl", "%cdm", "%wait", "%slim", "%hlim"]
  .map((register) => `rd ${register}, %g1; ${log("%g1")}`)
  .join("\n");

function item(random: Choices, windows: number, label: string): string {
  const [a, b, c] = [random.pick(FREE), random.pick(FREE), random.pick(FREE)];
  const psr = (trapsEnabled: boolean, cwp = random.below(windows)): number =>
    ((random.word() & PORTABLE & ~PSR.cwp & ~PSR.et) | (trapsEnabled ? PSR.et : PSR.s) | cwp) >>> 0;
  const writePsr = (value: number): string => `set ${value ^ 0x55}, ${a}; wr ${a}, 0x55, %psr`;
  const alternate = random.pick(INSTRUCTIONS.filter(({ syntax }) => syntax.includes("}] {asi}")));
  const absent = random.pick(ABSENT);
  return random.weighted([
    [8, `set ${random.operand()}, ${a}`],
    [10, `${random.pick(["save", "restore"])} ${a}, ${b}, ${c}; ${log(c)}`],
    [10, log(a)],
    [5, `${writePsr(psr(true))}; ${SETTLE}`],
    [1, `${writePsr(psr(true, Math.min(windows + random.below(3), 31)))}; ${SETTLE}`],
    [6, `set ${random.word() & random.word()}, ${a}; wr ${a}, %wim; ${SETTLE}`],
    // QEMU lets a write change the trap type too, until the next trap.
    [1, `wr ${random.below(4096)}, %tbr; ${SETTLE}; ta 0x7e`],
    [4, `rd %psr, ${a}; and ${a}, %g5, ${a}; ${log(a)}`],
    [4, `rd ${random.pick(["%wim", "%tbr"])}, ${a}; ${log(a)}`],
    [6, `ta ${BECOME_SUPERVISOR}`],
    [2, `mov 16, ${a}; t${random.pick(CONDITIONS.integer)} ${a} + ${random.below(112) + 128}`],
    [1, `rett %g7`],
    [
      3,
      `ta ${BECOME_SUPERVISOR}; ${writePsr(psr(false))}; ${SETTLE}
       set ${label}, ${a}; jmp ${a}; rett ${a} + 8; ${label}: ${log(b)}; ${log(c)}`,
    ],
    [
      5,
      `add %g7, ${random.pick([0, 0, 8, 4, 2, 1])}, %g1
       ${alternate.syntax
         .replace(/^/, `${alternate.name} `)
         .replace(/\{(address|rs1)\}/, "%g1")
         .replace("{asi}", "0xb")
         .replace("{rs2}", b)
         .replace("{rd}", random.pick(["%o2", "%l6", "%i0"]))}`,
    ],
    [2, `.word ${absent.op * 2 ** 30 + absent.code * 2 ** (absent.op === 0 ? 22 : 19)}`],
  ]);
}

const STACK_MOVES = ["add", "subcc", "or", "save", "restore", "taddcctv", "nextf", "umul"];

function extensionItem(random: Choices, contexts: number): string {
  const [a, b, c] = [random.pick(FREE), random.pick(FREE), random.pick(FREE)];
  const features = random.word() & (XCTL.futureVectors | XCTL.switchBlocking);
  const asr = random.chance(0.8) ? random.between(ASR.cdm, ASR.wait) : random.below(FIRST_ASR);
  const limit = random.pick(["%slim", "%hlim"]);
  const branch = `cb${random.pick(CONDITIONS.coprocessor)},a .+8; ${log(a)}`;
  return random.weighted([
    [10, `${random.pick(["nextf", "prevf"])} ${a}, ${b}, ${c}; ${log(c)}`],
    [4, `wr ${random.below(contexts + 1)}, %ctx`],
    [3, `wr ${features | (random.chance(0.9) ? XCTL.opcodes : 0)}, %xctl`],
    [6, `wr ${a}, ${b}, %asr${asr}`],
    [8, `rd %asr${random.pick([asr, ASR.ctx, ASR.xctl, ASR.y])}, ${a}; ${log(a)}`],
    [4, `wr ${a}, 1, ${limit}; ${random.pick(STACK_MOVES)} ${b}, ${c}, %sp; ${log("%sp")}`],
    [1, `wr ${a}, ${limit}; rd ${limit}, ${b}; ${log(b)}`],
    [
      2,
      `ta ${BECOME_SUPERVISOR}; rd %psr, %g1; set ${PSR.hs}, %g2; wr %g1, %g2, %psr; ${STACK_MOVES[0]} ${b}, ${c}, %sp`,
    ],
    [3, `wr ${a}, %ccc; ${branch}`],
    [3, `${random.pick(["ldn", "lden", "ldt", "swapt"])} [%g7], ${b}; ${branch}`],
    [1, `stfn ${a}, [%g7]`],
    [4, `${random.pick(["ntadd", "ntsub", "umulcc", "mulscc"])} ${a}, ${b}, ${c}`],
    [2, `and ${a}, 7, ${b}; lduh [%g7 + ${b}], ${c}`],
  ]);
}

/** Gives the running context's registers known values. */
function initialise(windows: number, label: string): string {
  const clear = FREE.filter((name) => /[il]|fp/.test(name)).map((name) => `mov %g1, ${name}`);
  return `wr ${PSR.s | PSR.et}, %psr; wr 0, %wim; ${SETTLE}
      set ${PORTABLE}, %g5; set LOGS, %g6; set DATA, %g7; mov ${windows}, %g1
    ${label}: ${clear.join(";")}; subcc %g1, 1, %g1; bne ${label}; save
      mov 0, %g2; mov 0, %g3; mov 0, %g4`;
}

export function privilegedProgram(options: PrivilegedOptions): Image {
  const { seed, length, windows, contexts = 0, target } = options;
  const random = new Choices(seed);
  const entries = {
    [TRAP.reset]: "ba,a boot",
    [TRAP_RANGE.software.base + BECOME_SUPERVISOR]: "ba,a promote",
    [TRAP_RANGE.software.base + EXIT]: "ba,a exit",
  };
  const items = Array.from({ length }, (_, index) =>
    contexts > 0 && random.chance(0.4)
      ? extensionItem(random, contexts)
      : item(random, windows, `item${index}`),
  );
  const everyContext = Array.from(
    { length: contexts },
    (_, context) => `wr ${context}, %ctx; ${initialise(windows, `clear${context}`)}`,
  );
  const source = `${trapTable(entries, "ba,a logTrap")}
    ${HANDLERS}
    boot: ${contexts > 0 ? AFTER_RESET : ""}; wr 0, %tbr; ${contexts > 0 ? everyContext.join("\n") : initialise(windows, "clear")}
      ta 0x7f
    ${items.join("\n")}
      ta ${EXIT}
    exit: set LOGS, %o0; call send; mov %g6, %o1
      ${finish(target)}; ${sender(target)}`;
  const eager = contexts > 0 ? source.replaceAll(SETTLE, "") : source;
  return assemble(expandLogs(eager, target), SYMBOLS);
}
