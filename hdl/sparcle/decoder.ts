/** The instruction table as logic. */

import { ASR } from "../defs/control-registers.js";
import { Word } from "../defs/processor-ports.js";
import { Bool, cat, lookup, Module, pattern, switchOn, when } from "../lang/index.js";
import type { Like, UInt, Value } from "../lang/index.js";
import { bits, Control, writesState } from "./control.js";
import { type Behaviour, DEFAULT_BEHAVIOUR } from "./isa/behaviour.js";
import type { Instruction } from "./isa/instructions.js";

/** The ancillary registers whose writes are not forwarded. */
const STEERING = [ASR.xctl, ASR.ctx, ASR.cdm, ASR.wait, ASR.slim];

type Literals = Record<string, string | number>;

function controlOf(behaviour: Behaviour): Literals {
  const { access, ...columns } = behaviour;
  const { result, state, context, setsFlags, size } = behaviour;
  const bypassable = result === "none" || result === "alu";
  const setsWim = state === "wim" && result === "none";
  const control = {
    ...columns,
    accesses: access !== "none",
    operation: access === "none" ? "load" : access,
    bypassable,
    readsTwice: access === "compareSwap" || (access === "store" && size === "double"),
    serialises: setsWim || context !== "stay" || access === "flush" || (setsFlags && !bypassable),
  };
  return Object.fromEntries(
    Object.entries(control).map(([key, value]) => [
      key,
      typeof value === "boolean" ? Number(value) : value,
    ]),
  );
}

/** The instruction's `op` and `op3`. Where it has no `op3`, those bits hold `op2` or an operand. */
function opcodePattern({ op, code }: Instruction): string {
  const digits = (value: number, count: number): string => value.toString(2).padStart(count, "0");
  if (op === 0) return `00 ${digits(code, 3)}???`;
  return op === 1 ? "01 ??????" : `${digits(op, 2)} ${digits(code, 6)}`;
}

function opcodeOf(instruction: UInt): UInt {
  return cat(bits(instruction, "op"), bits(instruction, "op3"));
}

/** Whether an instruction word belongs to any of these rows. */
export function isOneOf(instruction: UInt, rows: readonly Instruction[]): Bool {
  return lookup(
    opcodeOf(instruction),
    Bool,
    [[rows.map((row) => pattern(opcodePattern(row))), 1]],
    0,
  );
}

export class Decoder extends Module<{ readonly instructions: readonly Instruction[] }> {
  readonly instruction = this.input(Word);
  readonly control = this.output(Control);

  private readonly row = this.wire(Control);

  protected build(): void {
    const { instruction, control, row } = this;
    const usual = controlOf(DEFAULT_BEHAVIOUR);
    row.set(usual as Like<Control>);
    const table = switchOn(opcodeOf(instruction).named("opcode"));
    for (const entry of this.params.instructions) {
      table.is(pattern(opcodePattern(entry)), () => {
        for (const [key, value] of Object.entries(controlOf(entry.behaviour))) {
          if (value !== usual[key]) (row[key as keyof Control] as Value).set(value);
        }
      });
    }
    table.otherwise(() => row.needs.set("unimplemented"));

    control.set(row);
    const steers = bits(instruction, "rd").is(...STEERING);
    when(writesState(row, "ancillary").and(steers), () => control.serialises.set(1));
  }
}
