/** Every row of the instruction table at least once, which random streams do not promise. */

import { ASI } from "../../../../hdl/defs/asi.js";
import { PSR } from "../../../../hdl/defs/control-registers.js";
import type { CpuParameters } from "../../../../hdl/defs/parameters.js";
import { TRAP } from "../../../../hdl/defs/traps.js";
import { CONDITIONS, place } from "../../../../hdl/sparcle/isa/encoding.js";
import { type Instruction, INSTRUCTIONS } from "../../../../hdl/sparcle/isa/instructions.js";
import { runModel } from "../../../model/sparcle/processor.js";
import { type Case, directedTrial, send } from "./frame.js";

/** Pairs that are tagged and not, and that carry, borrow and overflow. */
const OPERANDS = [0x7fff_fff4, 0x1c, 0x8000_0003, 0xffff_fffd, 0x1c, 0x24];
const ICC_SHIFT = 20;

/** Each runs with the carry set, and the next instruction uses its result. */
function operations(): string {
  const names = INSTRUCTIONS.filter(
    ({ syntax, behaviour: { window, context } }) =>
      syntax.endsWith("{operand}, {rd}") && window === "stay" && context === "stay",
  ).map(({ name }) => name);
  const once = (name: string): string =>
    `wr 0, %y; cmp %g0, 1; ${name} %o0, %o1, %o2; ${send("%o2")}; call @state; nop`;
  return `set @operands, %g3; mov ${4 * OPERANDS.length - 8}, %g4; set ${PSR.icc}, %g5
    @next: ld [%g3 + %g4], %o0; add %g3, %g4, %g2; ld [%g2 + 4], %o1; mov 0, %o2
    ${names.map(once).join("\n")}
    subcc %g4, 8, %g4; bpos @next; nop; ba,a @end
    @state: rd %psr, %g1; and %g1, %g5, %g1; rd %y, %g2; ${send("%g1", "%g2")}; retl; nop
    @operands: .word ${OPERANDS.join(",")}; @end:`;
}

/** Each meets a word that its ASI lets it use, and the next instruction uses what it loads. */
function accesses(): string {
  const once = ({ name, syntax, behaviour }: Instruction): string => {
    const operands = syntax
      .replace(/\{(address|rs1)\}/, "%g7")
      .replace("{asi}", String(ASI.supervisorData))
      .replace("{rs2}", "%g2")
      .replace("{rd}", "%o2");
    const empties = behaviour.access !== "load" && behaviour.space === "implied";
    return `call @fill; nop; ${empties ? "lden [%g7], %g0;" : ""} ${name} ${operands}
      add %o2, %o3, %o4; call @show; nop`;
  };
  const rows = INSTRUCTIONS.filter(
    ({ op, behaviour }) => op === 3 && behaviour.needs === "nothing",
  );
  return `set 0x8192a3b4, %g2; set 0xc5d6e7f8, %g3; ${rows.map(once).join("\n")}; ba,a @end
    @fill: std %g2, [%g7]; mov 0x135, %o2; retl; mov 0x246, %o3
    @show: ldd [%g7], %g4; ${send("%o2", "%o4", "%g4", "%g5")}; retl; nop; @end:`;
}

/** Sends a bit for each branch, for each value of the condition codes. */
function branches(): string {
  const once = (name: string): string => `sll %g3, 1, %g3; b${name},a .+8; or %g3, 1, %g3`;
  return `mov 15, %g4
    @next: sll %g4, ${ICC_SHIFT}, %g1; wr %g1, ${PSR.s | PSR.et}, %psr; mov 0, %g3
    ${CONDITIONS.integer.map(once).join("\n")}
    ${send("%g3")}; subcc %g4, 1, %g4; bpos @next; nop`;
}

/** Only `stbar` may name the ancillary register 15. */
const ANCILLARY = "stbar; rd %asr15, %g1; wr 0, %asr15; rd %asr14, %g0; rd %asr1, %g0";

function absent(needs: "floatingPoint" | "coprocessor", trap: number): Case {
  const words = INSTRUCTIONS.filter(({ behaviour }) => behaviour.needs === needs).map(
    ({ op, code }) => (place("op", op) | place(op === 0 ? "op2" : "op3", code)) >>> 0,
  );
  const name = `each instruction that needs a ${needs} unit traps`;
  return { name, source: `.word ${words.join(",")}`, expected: words.map(() => trap) };
}

export function repertoireCases(cpu: CpuParameters): Case[] {
  const name = "every operation, access and branch agrees with the reference model";
  const source = [operations(), accesses(), branches(), ANCILLARY]
    .map((part, i) => part.replaceAll("@", `@${i}`))
    .join("\n");
  const expected = runModel(directedTrial([{ name, source, expected: [] }]).words, cpu);
  return [
    { name, source, expected },
    absent("floatingPoint", TRAP.floatingPointDisabled),
    absent("coprocessor", TRAP.coprocessorDisabled),
    {
      name: "the supervisor's plain accesses have its ASI",
      source: `ld [%g7], %g0; ld [LAST_REQUEST], %g1; ${send("%g1")}`,
      expected: [0x100 + ASI.supervisorData],
    },
  ];
}
